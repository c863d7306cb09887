rfid-gate(8)

# NAME

rfid-gate - open doors for RFID badges

# SYNOPSIS

*rfid-gate* [_OPTION_...] _VERB_ [_ARGUMENT_...]

# DESCRIPTION

*rfid-gate* hears the taps that *rfidd*(8) announces, looks each up among its badges, opens the door as *rfid-gate.conf*(5) says, and keeps an audit. *rfid-gate.service* runs it; the other verbs manage the badges, and need root. A change applies at the next tap.

No door opens for a signal from anyone but rfidd, a tap more than 2 s old, a tag that was lying on the reader already or has not been taken away, or while the badges cannot be read. While the clock is earlier than the newest audit entry, badges with dates or a schedule are denied.

A _NUMBER_ of digits alone is the decimal number printed on an EM4100 card, and matches on the bits that it holds. A letter or *0x* means the whole ID in hex.

# VERBS

*add* _NUMBER_|*--tap* [_NAME_]
	Add a badge. *--tap* waits for the next tag, at *--reader* _NAME_ or any, for *--timeout* _SECONDS_ or 60.

*edit* _NUMBER_
	Change a badge. *--revive* undoes *revoke*.

*revoke* _NUMBER_
	Shut a badge out. It stays on the list, and no import brings it back unasked.

*delete* _NUMBER_
	Forget a badge, and erase its name from the audit.

*list* [_NAME_|_NUMBER_]
	Show the badges, and which tags each matches.

*import* _FILE_...
	Add and update badges from CSV, TSV, esp-rfid backups and Flipper Zero keys, all or none. *-* is standard input. *--dry-run* shows the changes and makes none. *--revive* lets revoked badges in again. *--columns* _LIST_ says what each column is, such as *name,-,number*, and *--encoding* _NAME_ what the file is in.

*export* [_FILE_]
	Write the badges as CSV that imports back unchanged.

*doors*
	Check the configuration, and show its doors.

*check* _NUMBER_ [*--door* _DOOR_] [*--at* _DATE_]
	Explain whether the badge would be let in.

*open* _DOOR_
	Open a door with no badge.

*log* [*--since* _DATE_] [*--lines* _COUNT_] [*--follow*] [*--csv*]
	Show the audit. _DATE_ may also be *today*, *yesterday*, or a time back such as *2h*.

*accept-clock*
	Take the clock for right although the audit has later entries.

*run*
	Be the service. SIGHUP reads the configuration again, and keeps the former one where the new has a mistake.

*release*
	Drive every door's GPIO line inactive. The unit does this after every end of the gate.

# OPTIONS

*--name* _NAME_
	Whose badge it is.

*--from* _DATE_, *--until* _DATE_
	Its first and last day, or with a time the moments at which it starts and ends. *none* lifts the limit.

*--doors* _DOORS_
	Such as *front,workshop*, or *all*.

*--schedule* _HOURS_
	Such as *"Mon-Fri 08:00-18:00; Sat 22:00-02:00"* in local time, or *always*.

*--notation* _NOTATION_
	How to read numbers: *hex*, *dez10*, *dez8*, *wiegand26*, *dez5.5*, *ik2*, *unique*, *ik3*, *zk*, *hex-xor*, *hex32*, *hex24*, *iso11784* or *fdx-b*.

*--date-order* *dmy*|*mdy*
	How to read a date like 01/02/2027.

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
	_badges.db_ and _audit.db_.

_/usr/share/doc/rfidd/docs/kiosk.md_, _gate.md_
	The guide, with the wiring, and the reference.

# SEE ALSO

*rfid-gate.conf*(5), *rfidd*(8), *rfidctl*(1)
