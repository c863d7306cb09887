rfid-gate(8)

# NAME

rfid-gate - open doors for RFID badges

# SYNOPSIS

*rfid-gate* [_OPTION_...] _VERB_ [_ARGUMENT_...]

# DESCRIPTION

*rfid-gate* receives taps from *rfidd*(8) and looks each one up in its list of badges. It unlocks the door as configured in *rfid-gate.conf*(5), and keeps an audit log. Other programs can follow the doors on D-Bus, under the name *org.rfidd.Gate*.

*rfid-gate.service* runs the verb *run*. The other verbs manage the badges and doors, and need root. A change to a badge applies from the next tap on.

_NUMBER_ is a number that is printed on the card, such as *0040856634* or *111,27706*, or the card's ID in hex, such as *01026F6C3A*. If a hex ID has no letter, write *0x* before it. *rfidctl id* shows how a number is read.

# VERBS

*add* _NUMBER_|*--tap* [_NAME_]
	Add a badge. With *--tap*, wait for the next tag instead of taking a number. The default is to wait 60 seconds, on any reader; *--timeout* _SECONDS_ and *--reader* _NAME_ change that.

*edit* _NUMBER_
	Change a badge. *--revive* undoes *revoke*.

*revoke* _NUMBER_
	Deny a badge from now on. It stays on the list, and only *--revive* makes it valid again.

*delete* _NUMBER_
	Forget a badge, and erase its name from the audit.

*list* [_NAME_|_NUMBER_]
	Show the badges, and which tags each matches.

*import* _FILE_...
	Add and update badges from CSV, TSV, .xlsx, .ods, esp-rfid backups and Flipper Zero keys. If there is an error, nothing is imported. *-* is standard input. With *--revive*, revoked badges that the file lists as valid work again.

*sync* _FILE_ [*--source* _NAME_] [*--adopt*] [*--force*]
	Make the badges match a list. If a badge's row is deleted or says that the membership has ended, the badge is revoked until the row is restored. If you sync several lists, give each its own *--source*; the default is *members*. *--adopt* lets the list take over badges that were added by hand or by another source. *--force* accepts a list that would lock out many badges, or that has lost a column. See _members-lists.md_.

*export* [_FILE_]
	Write the badges as CSV that imports back unchanged. _FILE_ is replaced only by a complete list that is not empty.

*doors*
	Check the configuration and list its doors. Warn if a GPIO line or a program is missing.

*check* _NUMBER_ [*--door* _DOOR_] [*--at* _DATE_]
	Explain whether the badge would be let in.

*open* _DOOR_
	Open a door with no badge. On a door with sessions, this starts a session.

*lock* _DOOR_
	Lock a door now, and end its session. During the hours of *UnlockSchedule=*, the door stays locked until the next valid badge.

*log* [*--since* _DATE_] [*--lines* _COUNT_] [*--follow*] [*--csv*]
	Show the audit. _DATE_ may also be *today*, *yesterday*, or an age such as *2h*.

*accept-clock*
	Tell the gate that the clock is right. Use it if the clock is behind the newest audit entry, or has not been confirmed since boot.

*run*
	Run the service. On SIGHUP it reads the configuration again.

*release*
	Lock every door, whatever its state. *rfid-gate.service* runs this whenever the gate stops or crashes.

# OPTIONS

*--name* _NAME_
	The name of the badge's holder.

*--from* _DATE_, *--until* _DATE_
	The badge's first and last day, in the service's time zone. Add a time to give the exact moment. *none* removes the limit.

*--doors* _DOORS_
	The doors that the badge opens, such as *front,workshop*, or *all*.

*--schedule* _HOURS_
	The hours in which the badge works, such as *"Mon-Fri 08:00-18:00; Sat 22:00-02:00"* in local time, or *always*.

*--notation* _NOTATION_
	How to read numbers, such as *hex*, *dez10*, *wiegand26* or *uid32-le*. _card-numbers.md_ has all the notations.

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
	Print JSON. *log* prints one object on each line.

*--config* _FILE_, *--state-dir* _DIR_
	Use these instead of the files below.

*--session*
	Use the session bus, _~/.config/rfidd/gate.conf_ and _~/.local/state/rfid-gate_.

*-h*, *--help*, *--version*
	Show help, for a verb too, or the version.

# EXIT STATUS

0 for success, 1 for a failure, and 2 for wrong usage. *check* exits with 0 if the badge is granted, and with 1 if it is denied.

# FILES

_/etc/rfidd/gate.conf_
	The doors.

_/var/lib/rfid-gate/_
	_badges.db_, _audit.db_, and what the gate needs to lock the doors after a crash.

_/usr/share/doc/rfidd/docs/_
	The manual, with the pages named above. Start with _door.md_ or _kiosk.md_. _gate.md_ explains the decisions, the clock and the audit.

# SEE ALSO

*rfid-gate.conf*(5), *rfidd*(8), *rfidctl*(1)
