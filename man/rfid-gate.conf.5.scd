rfid-gate.conf(5)

# NAME

rfid-gate.conf - the doors of rfid-gate

# SYNOPSIS

_/etc/rfidd/gate.conf_

# DESCRIPTION

This file holds *[section]* lines, _Key_=_value_ lines, and comments. A comment starts with *#*, on a line of its own or after a space. A value may be in quotes; in *Exec=* and *ExecLock=*, quotes enclose one argument. Sections, keys and keywords may have any letter case.

Check the file with *rfid-gate doors*, and apply it with *systemctl reload-or-restart rfid-gate*.

# [door NAME]

One section for each of up to 64 doors. Only *Reader=* is required.

*Reader=*_name_;_name_...
	The door's readers, by their names in *rfidctl list*.

*Mode=*_pulse_|_toggle_|_while-present_
	How long a valid badge unlocks the door. With *pulse*, the default, it is for *OpenSeconds*. With *toggle*, it is until the same badge's next tap. With *while-present*, it is while the badge lies on the reader. The last two modes have sessions.

*SlowAfter=*_count_
	After this many unknown badges, the door pauses to slow down guessing. 1 to 1000; the default is 5.

*Feedback=*_yes_|_no_
	Whether the reader beeps and flashes after a tap. The default is yes.

## Actions

A GPIO _line_ is a name, such as *GPIO17*, or a chip and an offset, such as *pinctrl-rp1:17*. _gate.md_ has the other forms.

*Gpio=*_line_
	A line that is active while the door is unlocked.

*ActiveLow=*_yes_|_no_
	Whether a low level unlocks. The default is no.

*OpenSeconds=*_seconds_
	The length of a pulse, 0.1 to 3600. The default is 3.

*Unit=*_unit_
	A systemd unit to start. The end of a session stops it. It needs the polkit rule below.

*Exec=*_program_ _argument_...
	A program that unlocks the door. Give its full path. It runs without a shell, and is confined like the service. It gets the door and the badge in variables such as *RFID_GATE_DOOR* and *RFID_GATE_NAME*; _gate.md_ lists them.

*ExecLock=*_program_ _argument_...
	A program that locks the door again. It must be safe to run when the door is already locked.

*TimeoutSeconds=*_seconds_
	The time limit of each program, and of the unit's start or stop, 0.1 to 3600. The default is 10.

## Sessions

*SessionSeconds=*_seconds_
	A session ends after this time unless it is extended. 0.1 to 604800; the default is 0, for no limit.

*GraceSeconds=*_seconds_
	With *Mode=while-present*, how long the badge may be off the reader. 0 to 3600; the default is 3.

*TakeOver=*_yes_|_no_
	Whether another valid badge ends the session and starts its own. The default is no.

## Sensors and opening hours

*Contact=*_line_, *ExitButton=*_line_
	A switch that shows whether the door is closed, and a button that unlocks the door for *OpenSeconds*.

*ContactClosed=*_low_|_high_, *ExitButtonPressed=*_low_|_high_
	The level while the door is closed, or the button is pressed. The default is low, for a switch to ground.

*ContactBias=*_bias_, *ExitButtonBias=*_bias_
	The GPIO chip's built-in resistor: *pull-up*, *pull-down* or *none*. The default is pull-up.

*DebounceSeconds=*_seconds_
	How long an input must be steady, 0.01 to 1. The default is 0.05.

*HeldSeconds=*_seconds_
	A door that is open for longer raises the alarm *held*. 0.1 to 3600, or 0 for no alarm. The default is 30.

*ForcedAlarm=*_yes_|_no_
	Whether a door that opens while it is locked raises the alarm *forced*. The default is yes.

*UnlockSchedule=*_hours_
	With *Mode=pulse*, the first valid badge in these hours unlocks the door until the hours end. An example is *Tue 18:00-22:00*.

# [gate]

*KeepDays=*_days_
	How long audit entries are kept; 0 keeps them forever. The default is 365.

*JournalNames=*_yes_|_no_
	Whether names go to the journal, from which *rfid-gate delete* cannot erase them. The default is yes.

*RequireConfirmedClock=*_yes_|_no_
	Whether badges with dates or a schedule are denied until the clock is confirmed by a time service or a hardware clock. The default is no.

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

*rfid-gate*(8), *rfidd.conf*(5), and _gate.md_, _sessions.md_ and _door-sensors.md_ in _/usr/share/doc/rfidd/docs_.
