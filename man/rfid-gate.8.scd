rfid-gate(8)

# NAME

rfid-gate - open doors for RFID badges

# SYNOPSIS

*rfid-gate* [_OPTION_...] _VERB_ [_ARGUMENT_...]

# DESCRIPTION

*rfid-gate* receives taps from *rfidd*(8) and looks each one up in its list of badges. It unlocks the door as configured in *rfid-gate.conf*(5), and keeps an audit log. It announces doors and decisions on D-Bus as *org.rfidd.Gate*, with names and without IDs, to root and the groups *rfid* and *rfid-screen*. *rfid-gate.service* runs the verb *run*. The other verbs manage the badges and doors, and need root. A change applies at the next tap.

A tap does not open a door in these cases:

- The signal does not come from rfidd.
- The tap is more than 2 s old.
- The tag was already lying on the reader, or has not left it since its last tap.
- The badges cannot be read.
- The badge has dates or a schedule, and the clock is behind the newest audit entry.

A _NUMBER_ of digits alone is the decimal number printed on an EM4100 card, and matches any card with those bits in its ID. A letter or *0x* means the whole ID in hex. Numbers are read as by *rfidctl id*, and a number without a default reading needs *--notation*.

# VERBS

*add* _NUMBER_|*--tap* [_NAME_]
	Add a badge. *--tap* waits 60 seconds for the next tag on any reader. *--timeout* _SECONDS_ and *--reader* _NAME_ change that.

*edit* _NUMBER_
	Change a badge. *--revive* undoes *revoke*.

*revoke* _NUMBER_
	Deny a badge from now on. It stays on the list, and an import or a sync does not restore it unless you ask.

*delete* _NUMBER_
	Forget a badge, and erase its name from the audit.

*list* [_NAME_|_NUMBER_]
	Show the badges, and which tags each matches.

*import* _FILE_...
	Add and update badges from CSV, TSV, .xlsx, .ods, esp-rfid backups and Flipper Zero keys. If there is an error, nothing is imported. *-* is standard input. A file is refused if a column that may limit access cannot be used. *--revive* lets revoked badges in again.

*sync* _FILE_ [*--source* _NAME_] [*--adopt*] [*--force*]
	Make the badges of a source follow a list: a badge whose row goes or lapses is shut out until the row returns. Each list needs a source of its own; the default is *members*. Badges that were added or revoked by hand stay as they are, and *--adopt* takes over the added ones that the list has. Every unused column of yes and no, or of dates, must be named with *--ignore*. Without *--force*, it refuses a list that would shut out more than five and more than a fifth of the source's active badges, or that has lost a limiting column. A refusal changes nothing, and shows in *systemctl status rfid-gate*.

*export* [_FILE_]
	Write the badges as CSV that imports back unchanged. _FILE_ is replaced only by a complete list that is not empty.

*doors*
	Check the configuration, and show its doors. A GPIO line or a program that is missing is a warning.

*check* _NUMBER_ [*--door* _DOOR_] [*--at* _DATE_]
	Explain whether the badge would be let in.

*open* _DOOR_
	Open a door with no badge. On a door with sessions, this starts a session.

*lock* _DOOR_
	Lock a door now. This ends its session, or the hours of *UnlockSchedule=* until the next good badge.

*log* [*--since* _DATE_] [*--lines* _COUNT_] [*--follow*] [*--csv*]
	Show the audit. _DATE_ may also be *today*, *yesterday*, or a time back such as *2h*.

*accept-clock*
	Trust the clock although the audit has later entries, or although it has no battery and has not synchronized since boot.

*run*
	Run the service. SIGHUP reads the configuration again. Doors that have not changed keep their sessions. If the new file has a mistake, the former configuration stays.

*release*
	Lock every door, whatever its state: drive its GPIO line inactive, stop the unit of its sessions, and run its *ExecLock=*. *rfid-gate.service* does this whenever the gate stops or crashes.

# OPTIONS

*--name* _NAME_
	The name of the badge's holder.

*--from* _DATE_, *--until* _DATE_
	The badge's first and last day, in the service's time zone. Add a time to give the exact moment. *none* removes the limit.

*--doors* _DOORS_
	Such as *front,workshop*, or *all*.

*--schedule* _HOURS_
	Such as *"Mon-Fri 08:00-18:00; Sat 22:00-02:00"* in local time, or *always*.

*--notation* _NOTATION_
	How to read numbers: *hex*, *dez10*, *dez8*, *wiegand26*, *dez5.5*, *ik2*, *unique*, *ik3*, *zk*, *hex-xor*, *hex32*, *hex24*, *iso11784* or *fdx-b*; and for 13.56 MHz cards *uid*, *uid32-be*, *uid32-le*, *uid56-be*, *uid56-le*, *uid-start* or *id32*.

*--date-order* *dmy*|*mdy*
	How to read a date like 01/02/2027.

*--ignore* _COLUMN_
	Leave out a list's column, by its heading or its number from 1. It may be repeated.

*--columns* _LIST_
	What each column is, such as *name,-,number*.

*--sheet* _NAME_
	Read this sheet of a workbook. It may be repeated.

*--encoding* _NAME_
	The encoding of a text file, such as *windows-1251*.

*--dry-run*
	Show what an import or a sync would change, and change nothing.

*--json*
	Print JSON; for *log*, one object a line.

*--config* _FILE_, *--state-dir* _DIR_
	Use these instead of the files below.

*--session*
	Use the session bus, _~/.config/rfidd/gate.conf_ and _~/.local/state/rfid-gate_.

*-h*, *--help*, *--version*
	Show help, for a verb too, or the version.

# EXIT STATUS

0 for done or granted, 1 for failed or denied, 2 for wrong usage.

# FILES

_/etc/rfidd/gate.conf_
	The doors.

_/var/lib/rfid-gate/_
	_badges.db_, _audit.db_, and what the gate needs to lock the doors after a crash.

_/usr/share/doc/rfidd/docs/_
	The guides _door.md_ and _kiosk.md_, and the references _gate.md_, _members-lists.md_ and _list-formats.md_.

# SEE ALSO

*rfid-gate.conf*(5), *rfidd*(8), *rfidctl*(1)
