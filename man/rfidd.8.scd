rfidd(8)

# NAME

rfidd - daemon for serial RFID readers

# SYNOPSIS

*rfidd* [*--session*] [*--config* _file_] [*--state-dir* _directory_] [*--reader* _driver_:_device_]... [*--verbose*]

*rfidd* [*--session*] [*--config* _file_] *--check-config*

# DESCRIPTION

*rfidd* drives serial RFID readers and offers them, and the tags on them, to any number of programs over D-Bus, under the name *org.rfidd*. It normally runs as _rfidd.service_.

Opening a serial port resets some devices, so *rfidd* opens a port only if *rfidctl add*, *rfidd.conf*(5), *--reader* or a udev rule names it. A reader keeps its name when it is unplugged and plugged in again.

Only root and the group *rfid* can call the daemon or receive its signals. Writing tags and configuring readers also need a polkit permission; see _security.md_ in the manual.

# OPTIONS

*--session*
	Use the session bus and the user's own files. polkit is not asked.

*--config* _file_
	Read this file, which must exist, and _file_.d/\*.conf.

*--state-dir* _directory_
	Keep added readers and their settings here.

*--reader* _driver_:_device_
	Use this port, under the first free name of *reader0*, *reader1* and so on. The drivers are listed in *rfidd.conf*(5).

*--verbose*
	Log debug messages too. They include tag IDs.

*--check-config*
	Print the readers as the configuration is understood, and each mistake with its file, section and key. No port is opened.

*--help*, *--version*
	Show help, or the version.

# SIGNALS

*SIGHUP*
	Read the configuration again. Unchanged readers keep running. If there is a mistake, the old configuration stays in use.

*SIGTERM*, *SIGINT*
	Finish the page that is being written, tell its caller how far the write got, and exit.

# FILES

_/etc/rfidd/rfidd.conf_, _/etc/rfidd/rfidd.conf.d/\*.conf_
	The configuration, which is optional. With *--session*, under _~/.config/rfidd_.

_/var/lib/rfidd/readers.state_
	Added readers and their settings. *STATE_DIRECTORY* names another directory; with *--session* it is _~/.local/state/rfidd_.

_/usr/share/dbus-1/interfaces/org.rfidd.\*.xml_
	The D-Bus interfaces, with their documentation.

_/usr/share/doc/rfidd/docs/_
	The manual. See _configuration.md_, _readers.md_, _security.md_ and _troubleshooting.md_.

# LOGGING

Messages go to the journal, with the fields *RFIDD_READER* and *RFIDD_DRIVER*, or else to standard error.

# EXIT STATUS

0 after a request to stop, 1 if it cannot start or the bus has gone away, 2 for wrong usage. With *--check-config*, 1 if there is a mistake.

# SEE ALSO

*rfidctl*(1), *rfidd.conf*(5), *rfid-gate*(8), *rfid-sim*(1)
