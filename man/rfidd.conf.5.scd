rfidd.conf(5)

# NAME

rfidd.conf - configuration of the RFID reader daemon

# SYNOPSIS

_/etc/rfidd/rfidd.conf_++
_/etc/rfidd/rfidd.conf.d/\*.conf_

# DESCRIPTION

These files name readers for *rfidd*(8). None has to exist, as *rfidctl add* is enough for most readers. They hold *[section]* lines, _Key_=_value_ lines, and comments. A comment starts with *#*, on a line of its own or after a space. A value may be in quotes. Sections, keys and keywords are taken in any letter case.

The files in _rfidd.conf.d_ are read last, in the order of their names, and a later value replaces an earlier one.

Check a change with *rfidd --check-config*, and apply it with *systemctl reload rfidd*. On a reload, any mistake leaves the old configuration in force. At the start, a section with a mistake is logged and skipped, and a file that cannot be parsed stops the daemon.

# [daemon]

*AutoProbe=*_true_|_false_
	Open every USB serial port and look for a reader on it. Meant for a dedicated machine, as opening a port resets some other devices. The default is false.

# [reader NAME]

One section for each reader. _NAME_ is 1 to 64 letters, digits, dashes, underscores or dots.

*Device=*_path_
	Required. The absolute path of a serial port, a link to one, or a pseudo-terminal. It may come and go. The links in _/dev/serial/by-id_ stay the same across replugs.

*Driver=*_driver_
	*lf1s*, *tagtracer*, *rwd-qt*, *rdm6300*, *rdm630*, *id12*, *parallax*, *7941e*, *em18*, *rf125*, *text*, *ironlogic*, *wl134*, or the default, *auto*, which finds all but *parallax* and *text* without changing a reader or a tag.

*TagTypes=*_type_;_type_...
	The tags to report, of *em4100*, *em4x50*, *hitag1*, *hitag2*, *hitag-s*, *mcrf200* and *fdx-b*. By default all that the reader knows. An RWD QT takes one family, and by default stays with the one it is found in.

*Station=*_number_
	For *lf1s*: the station, 0 to 255, where several share a line. Give each its own section with the same *Device*, and none the number 0, which is the default and asks every station.

*Confirm=*_count_
	How many equal reads in a row make a tag count, 1 to 10. The default is 2 for readers that have no checksum or are known to invent tags, else 1. It has no effect on readers that announce a tag once.

*RemovalMs=*_milliseconds_
	How long a tag must go unseen to count as removed, 50 to 60000. The default is 300, and half a second for read-only readers.

*Baud=*_rate_
	For a read-only reader that is not at its usual rate: 1200, 2400, 4800, 9600, 19200, 38400, 57600 or 115200. With another rate than 9600, *auto* stays at that rate, and asks only for a reader that uses it.

*MirrorEm4100=*_true_|_false_
	For *tagtracer*: mirror the bits of each byte of an EM4100 ID, to give the order that other readers use. The default is true.

# EXAMPLE

```
[reader front]
Device=/dev/serial/by-id/usb-FTDI_FT232R_A50285BI-if00-port0
Driver=lf1s
TagTypes=em4100;hitag-s
```

# SEE ALSO

*rfidd*(8), *rfidctl*(1)
