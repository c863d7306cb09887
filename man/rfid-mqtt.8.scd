rfid-mqtt(8)

# NAME

rfid-mqtt - publish the readers of rfidd and the doors of rfid-gate to MQTT

# SYNOPSIS

*rfid-mqtt* [*--session*] [*--config* _file_] [*--check-config*]

# DESCRIPTION

*rfid-mqtt* publishes the readers and doors that you list to an MQTT broker, and announces them to Home Assistant. It reconnects by itself. If it has no connection, *systemctl status rfid-mqtt* says why.

_/usr/share/doc/rfidd/docs/mqtt.md_ describes the setup, the topics and the limits.

# OPTIONS

*--config* _file_
	Read this configuration instead of _/etc/rfidd/mqtt.conf_.

*--check-config*
	Check the configuration, and exit. It does not connect.

*--session*
	Use the daemon and the gate on the session bus.

*-h*, *--help*, *--version*
	Show help, or the version.

# CONFIGURATION

_/etc/rfidd/mqtt.conf_ holds the line *[mqtt]*, _Key_=_value_ lines, and comment lines that start with *#*. Only *Host=* is required. Apply a change with *systemctl restart rfid-mqtt*.

*Host=*_name_|_address_
	The broker.

*Port=*_n_
	The default is 1883, or 8883 with TLS.

*Readers=*_name_;_name_..., *Doors=*_name_;_name_...
	The readers and doors to publish, up to 256 of each. Both lists are empty by default. A reader's messages hold tag IDs, which are enough to copy a badge.

*Node=*_name_
	This machine's name in the topics. It must be unique on the broker. The default is the host name.

*Username=*_name_
	The user name for the broker.

*PasswordFile=*_file_
	A file that holds the password on one line. Without this key, the systemd credential *rfid-mqtt.password* is used if there is one.

*Tls=*_yes_|_no_
	Whether to use TLS. The default is no. The broker's certificate must be valid for *Host=*, and this check cannot be turned off.

*CaFile=*_file_
	The authorities to trust, in PEM format. The default is those of the system.

*CertFile=*_file_, *KeyFile=*_file_
	A client certificate and its key, in PEM format and without a passphrase.

*Notation=*_notation_
	The notation of a tag's number for Home Assistant: *hex* (the default), *hex-dashed*, or a notation of *rfidctl*(1) such as *dez10*. A tag that has no such number is given in hex.

*DiscoveryPrefix=*_topic_
	The prefix of Home Assistant's discovery topics. The default is *homeassistant*. An empty value turns discovery off.

# FILES

_/etc/credstore/rfid-mqtt.password_
	The credential that the service loads. Only root needs to be able to read it.

# EXIT STATUS

0 after SIGTERM or SIGINT, 1 for a failure, and 2 for wrong usage or a mistake in the configuration.

# SEE ALSO

*rfidd*(8), *rfid-gate*(8), *mosquitto*(8)
