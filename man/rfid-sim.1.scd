rfid-sim(1)

# NAME

rfid-sim - play a serial RFID reader on a pseudo-terminal

# SYNOPSIS

*rfid-sim* _DRIVER_ [*--link* _PATH_] [*--speed* _N_] [*--set* _NAME_=_VALUE_]...

*rfid-sim* *replay* _FILE_ [*--link* _PATH_]

# DESCRIPTION

*rfid-sim* plays one RFID reader and its tags, so that programs can be
written and tested without hardware. It prints the path of its port, then takes
commands on standard input.

_DRIVER_ is *lf1s*, *tagtracer*, *rwd-qt*, *rdm6300*, *rdm630*, *id12*,
*parallax*, *7941e*, *em18*, *rf125*, *text*, *ironlogic*, *wl134* or *pn532*.

*replay* plays the reader's side of a file that *rfidctl record* has written. It
starts when the port is opened, answers a polled reader's commands as recorded,
and prints *event end* after the last byte. The port then stays open.

The end of input does not stop it. *quit*, SIGTERM, SIGINT and SIGHUP do.

# OPTIONS

*--link* _PATH_
	Keep a symbolic link to the port at _PATH_ while the reader is plugged in.
	Only a link to another pseudo-terminal is replaced.

*--speed* _N_
	Divide all pacing and delays by _N_.

*--set* _NAME_=_VALUE_
	Change a setting. May be repeated.

*--version*, *--help*
	Print the version, or a summary of the options.

# COMMANDS

Each line gets one answer, *ok* [_VALUE_] or *error:* and its cause. All other output lines begin with *event*.

*place* _TYPE_ _ID_ [*pages=*_N_] [*station=*_N_] [*add*]
	Put a tag on the reader, in place of any other unless *add* is given.
	_TYPE_ is *em4100*, *em4x50*, *hitag1*, *hitag2*, *hitag-s*, *mcrf200*,
	*fdx-b*, *ntag*, *mifare-classic* or *iso14443-4*. _ID_ is hex, in standard
	order. A *hitag-s* has 1, 8 or 64 pages. An *ntag* has 45, 135 or 231
	(NTAG213, 215, 216), 16, 20, 41 or 48 (Ultralight), or 42 (NTAG203).

*remove* [_TYPE_ _ID_ | *station=*_N_]
	Take every tag away, or some. A tag keeps its memory.

*peek* _TYPE_ _ID_ [_PAGE_ [_COUNT_]], *poke* _TYPE_ _ID_ _PAGE_ _HEX_
	Print or change a tag's memory, even if it is locked.

*eeprom* [_ADDRESS_ [_COUNT_]], *preset* _ADDRESS_ _HEX_
	Print or change the RWD QT's EEPROM.

*set* _NAME_ _VALUE_, *get* [_NAME_]
	Change or print a setting. Settings control the timing, and choose between
	possible readings of a manual. For example, *slow-command* _NAME_:_MS_ delays
	the reply to one command. *get* alone prints all of this reader's settings.
	The error for a wrong value lists the valid ones.

*stats*
	Print counters and state as JSON.

*trace* *on*|*off*
	Report each open, close, host command and reply.

*send* _HEX_, *noise* _COUNT_
	Send these bytes, or random ones, to the host.

*fault* _NAME_ [_COUNT_|*on*|*off* [_AMOUNT_]], *fault clear*
	Arrange a fault: *silence*, *no-cts*, *antenna*, *noise*, *late*, *drop*,
	*ignore*, *damage*, *bad-checksum*, *miss*, *lost-write*, *torn-write*,
	*garbled-write*, *weak-page*, *flip*,
	*eeprom-error* or *rs232-error*.

*before*|*after* _N_ [*only=*_NAMES_|*except=*_NAMES_] _COMMAND_, *cancel*
	Run _COMMAND_ just before the _N_-th host command from now is executed, or
	between that and its reply. *cancel* drops the triggers that have not fired.

*unplug*, *plug*, *restart*
	*unplug* removes the port and the power, and *plug* brings them back on a new
	pseudo-terminal. *restart* cuts only the power, for a moment.

*help* [_COMMAND_], *quit*
	List the commands or explain one; end the simulator.

# EXIT STATUS

0 when ended by *quit* or a signal, 1 when the port or the link cannot be made
or the recording cannot be read, 2 for wrong usage.

# EXAMPLE

```
echo place em4100 01026F6C3A | rfid-sim lf1s --link /tmp/reader &
rfidd --session --reader lf1s:/tmp/reader &
rfidctl --session watch
```

# SEE ALSO

*rfidd*(8), *rfidctl*(1), and _simulator.md_ in _/usr/share/doc/rfidd/docs_,
which describes every setting and fault.
