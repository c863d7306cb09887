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

*replay* plays the reader's side of a file that *rfidctl record* has written. See
_recordings.md_ in the manual.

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

Each line gets one answer, *ok* [_VALUE_] or *error:* and its cause. All other output lines begin with *event*. These are the most common commands. The others read and change tag memory, inject faults and print counters.

*place* _TYPE_ _ID_ [*pages=*_N_] [*station=*_N_] [*add*]
	Put a tag on the reader, in place of any other unless *add* is given.
	_TYPE_ is *em4100*, *em4x50*, *hitag1*, *hitag2*, *hitag-s*, *mcrf200*,
	*fdx-b*, *ntag*, *mifare-classic* or *iso14443-4*. _ID_ is hex.

*remove* [_TYPE_ _ID_ | *station=*_N_]
	Take every tag away, or some. A tag keeps its memory.

*unplug*, *plug*
	Remove the port, or bring it back on a new pseudo-terminal.

*set* _NAME_ _VALUE_, *get* [_NAME_]
	Change or print a setting, such as the timing. *get* alone prints all of this
	reader's settings.

*help* [_COMMAND_]
	List all commands, or explain one.

*quit*
	End the simulator.

# EXIT STATUS

0 when ended by *quit* or a signal, 1 when the port or the link cannot be made
or the recording cannot be read, 2 for wrong usage.

# EXAMPLE

```
echo place em4100 01026F6C3A | rfid-sim lf1s --link /tmp/reader &
/usr/sbin/rfidd --session --reader lf1s:/tmp/reader &
rfidctl --session watch
```

# SEE ALSO

*rfidd*(8), *rfidctl*(1), and _simulator.md_ in _/usr/share/doc/rfidd/docs_,
which describes every command, setting and fault.
