rfid-gate.conf(5)

# NAME

rfid-gate.conf - the doors of rfid-gate

# SYNOPSIS

_/etc/rfidd/gate.conf_

# DESCRIPTION

This file holds *[section]* lines, _Key_=_value_ lines, and comment lines that start with *#*. A door with a mistake is logged, with its line, and left out. Check the file with *rfid-gate doors*, and apply it with *systemctl reload-or-restart rfid-gate*.

# [door NAME]

One section for each of up to 64 doors. It needs *Reader=* and one or more of *Gpio=*, *Unit=* and *Exec=*.

*Reader=*_name_;_name_...
	Readers, as *rfidctl list* shows them.

*Gpio=*_chip_:_line_
	A line to hold active, such as *gpiochip0:17*. The chip may be a path.

*ActiveLow=*_yes_|_no_
	Whether a low level opens. The default is no.

*OpenSeconds=*_seconds_
	How long the line is held, 0.1 to 3600. The default is 3.

*Unit=*_unit_
	A systemd unit to start. It needs the polkit rule below.

*Exec=*_program_ _argument_...
	A program to run, by its full path and with no shell, inside the service's confinement. It gets *RFID_GATE_DOOR*, *RFID_GATE_ID*, *RFID_GATE_NAME*, *RFID_GATE_READER* and *RFID_GATE_TYPE*.

*TimeoutSeconds=*_seconds_
	The time limit of the program and of the unit's start, 0.1 to 3600. The default is 10.

*SlowAfter=*_count_
	After so many unknown badges the door pauses, for 2 s and then twice as long each time, up to 30 s. 1 to 1000; the default is 5.

*Feedback=*_yes_|_no_
	Whether readers beep and flash. The default is yes.

# [gate]

*KeepDays=*_days_
	When audit entries expire; 0 for never. The default is 365.

*JournalNames=*_yes_|_no_
	Whether names go to the journal, from which *rfid-gate delete* cannot erase them. The default is yes.

# EXAMPLE

```
[door front]
Reader=inside;outside
Gpio=gpiochip0:17

[door workshop]
Reader=workshop
Unit=unlock.service
```

For the second, copy _50-rfid-gate-unit.rules_ from _/usr/share/doc/rfid-gate/examples_ to _/etc/polkit-1/rules.d_, and list the unit in it.

# SEE ALSO

*rfid-gate*(8), *rfidd.conf*(5)
