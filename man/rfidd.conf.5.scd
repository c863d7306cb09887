rfidd.conf(5)

# NAME

rfidd.conf - configuration of the RFID reader daemon

# SYNOPSIS

_/etc/rfidd/rfidd.conf_++
_/etc/rfidd/rfidd.conf.d/\*.conf_

# DESCRIPTION

These files name readers for *rfidd*(8). They are optional, because *rfidctl add* is enough for most readers. They hold *[section]* lines, _Key_=_value_ lines, and comments. A comment starts with *#*, on a line of its own or after a space. A value may be in quotes. Sections, keys and keywords may have any letter case; names and paths keep theirs.

The files in _rfidd.conf.d_ are read last, in the order of their names, and a later value replaces an earlier one. With *rfidd --session*, the files are in _~/.config/rfidd_. Each file may have up to 1 MiB, in UTF-8 or UTF-16, with any line endings.

Check a change with *rfidd --check-config*, and apply it with *systemctl reload rfidd*.

# [daemon]

*AutoProbe=*_true_|_false_
	Open every USB serial port and look for a reader on it. Use it only on a dedicated machine, because opening a port resets some other devices. The default is false.

# [reader NAME]

One section for each reader. _NAME_ is 1 to 64 ASCII letters, digits, dashes, underscores or dots.

*Device=*_path_
	Required. The absolute path of a serial port, a link to one, or a pseudo-terminal. If it is missing, *rfidd* waits for it. The links in _/dev/serial/by-id_ stay the same across replugs.

*Driver=*_driver_
	*lf1s*, *tagtracer*, *rwd-qt*, *pn532*, *rdm6300*, *rdm630*, *id12*, *parallax*, *7941e*, *em18*, *rf125*, *text*, *ironlogic*, *wl134* or *auto*. The default is *auto*, which finds all except *parallax* and *text*, and changes no reader or tag.

*TagTypes=*_type_;_type_...
	The types of tag to report: *em4100*, *em4x50*, *hitag1*, *hitag2*, *hitag-s*, *mcrf200*, *fdx-b*, *ntag*, *mifare-classic* and *iso14443-4*. The default is all that the reader supports. Fewer types make an OEM-LF1S faster. An RWD QT takes one family, and by default keeps the family that it is set to. A change of family writes its EEPROM once.

*Station=*_number_
	For *lf1s*: the station number, 0 to 255. The default is 0, which every station answers. If stations share a line, give each a section with the same *Device*, and a number other than 0.

*Confirm=*_count_
	How many equal reads in a row make a tag count, 1 to 10. The default is 2 for readers that have no checksum or sometimes invent an ID, and 1 for the others. It has no effect on readers that send a tag only once.

*RemovalMs=*_milliseconds_
	A tag counts as removed after it was not seen for this time, 50 to 60000. The default is 300, and half a second for read-only readers.

*Baud=*_rate_
	For a read-only reader that is not at its usual rate, with its own driver or with *auto*: 1200, 2400, 4800, 9600, 19200, 38400, 57600 or 115200. If it is not 9600, *auto* stays at this rate, and probes only for readers that use it.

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

*rfidd*(8), *rfidctl*(1), and _configuration.md_ in _/usr/share/doc/rfidd/docs_, which explains how readers are named and recognized, and what happens if a file has a mistake.
