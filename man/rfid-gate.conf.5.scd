rfid-gate.conf(5)

# NAME

rfid-gate.conf - the doors of rfid-gate

# SYNOPSIS

_/etc/rfidd/gate.conf_

# DESCRIPTION

This file holds *[section]* lines, _Key_=_value_ lines, and comments. A comment starts with *#*, on a line of its own or after a space. A value may be in quotes; in *Exec=* and *ExecLock=*, quotes enclose one argument. Sections, keys and keywords are taken in any letter case. A door with a mistake is logged, with its line, and left out. Check the file with *rfid-gate doors*, and apply it with *systemctl reload-or-restart rfid-gate*.

# [door NAME]

One section for each of up to 64 doors. Only *Reader=* is required. A door without an action only announces its decisions on D-Bus.

*Reader=*_name_;_name_...
	Readers, as *rfidctl list* shows them.

*Mode=*_pulse_|_toggle_|_while-present_
	How long a good badge unlocks the door: for *OpenSeconds*, until the same badge's next tap, or while the badge lies on the reader. The last two are sessions. The default is pulse.

*SlowAfter=*_count_
	After this many unknown badges the door pauses, for 2 s and then twice as long each time, up to 30 s. 1 to 1000; the default is 5.

*Feedback=*_yes_|_no_
	Whether readers beep and flash. The default is yes.

## Actions

A GPIO _line_ is a line's name, such as *GPIO17*, or a chip and an offset. The chip is a label, as in *pinctrl-rp1:17*, a device, as in *gpiochip0:17*, or a path. Chip numbers can change with the kernel, so prefer a name or a label.

*Gpio=*_line_
	A line that is active while the door is unlocked.

*ActiveLow=*_yes_|_no_
	Whether a low level unlocks. The default is no.

*OpenSeconds=*_seconds_
	The length of a pulse, 0.1 to 3600. The default is 3.

*Unit=*_unit_
	A systemd unit to start. The end of a session stops it. It needs the polkit rule below.

*Exec=*_program_ _argument_...
	A program that unlocks the door. It runs by its full path, with no shell, inside the service's confinement. It gets *RFID_GATE_DOOR*, *RFID_GATE_ID*, *RFID_GATE_NAME*, *RFID_GATE_READER* and *RFID_GATE_TYPE*.

*ExecLock=*_program_ _argument_...
	A program that locks the door again. It also gets *RFID_GATE_REASON* and *RFID_GATE_SECONDS*. It may run when the door is locked already.

*TimeoutSeconds=*_seconds_
	The time limit of each program, and of the unit's start or stop, 0.1 to 3600. The default is 10.

## Sessions

*SessionSeconds=*_seconds_
	A session ends after this time unless it is extended. 0.1 to 604800; the default is 0, for no limit.

*GraceSeconds=*_seconds_
	With *Mode=while-present*, how long the badge may be off the reader. 0 to 3600; the default is 3.

*TakeOver=*_yes_|_no_
	Whether another good badge ends the session and starts its own. The default is no.

## Sensors and opening hours

*Contact=*_line_, *ExitButton=*_line_
	The door's contact, and a button that unlocks it for *OpenSeconds*.

*ContactClosed=*_low_|_high_, *ExitButtonPressed=*_low_|_high_
	The level while the door is closed, or the button is pressed. The default is low, for a switch to ground.

*ContactBias=*_bias_, *ExitButtonBias=*_bias_
	The chip's own resistor: *pull-up*, *pull-down* or *none*. The default is pull-up.

*DebounceSeconds=*_seconds_
	How long an input must be steady, 0.01 to 1. The default is 0.05.

*HeldSeconds=*_seconds_
	A door that is open for longer raises the alarm *held*. 0.1 to 3600, or 0 for no alarm. The default is 30.

*ForcedAlarm=*_yes_|_no_
	Whether a door that opens while it is locked raises the alarm *forced*. The default is yes.

*UnlockSchedule=*_hours_
	With *Mode=pulse*, the first good badge in these hours unlocks the door until they end. An example is *Tue 18:00-22:00*.

# [gate]

*KeepDays=*_days_
	When audit entries expire; 0 for never. The default is 365.

*JournalNames=*_yes_|_no_
	Whether names go to the journal, from which *rfid-gate delete* cannot erase them. The default is yes.

*RequireConfirmedClock=*_yes_|_no_
	Whether badges with dates or a schedule are denied while the clock has no battery and has not synchronized since boot. The default is no.

# EXAMPLE

```
[door front]
Reader=inside;outside
Gpio=GPIO17
Contact=GPIO27
ExitButton=GPIO22

[door kiosk]
Reader=kiosk
Mode=toggle
Unit=kiosk-session.service
SessionSeconds=900
```

For *Unit=*, copy _50-rfid-gate-unit.rules_ from _/usr/share/doc/rfid-gate/examples_ to _/etc/polkit-1/rules.d_, and list the unit in it. A door with sessions needs the verbs *start* and *stop*.

# SEE ALSO

*rfid-gate*(8), *rfidd.conf*(5)
