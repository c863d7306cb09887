rfidctl(1)

# NAME

rfidctl - use serial RFID readers and tags through rfidd

# SYNOPSIS

*rfidctl* [_option_...] _verb_ [_argument_...]

# DESCRIPTION

*rfidctl* sets up readers, shows tags, and reads and writes their memory. It talks to *rfidd*(8) over D-Bus and opens no port itself. With a new reader, run *rfidctl add*, then *rfidctl watch*.

Options go before or after the verb. If there is only one reader or tag, you need not name it. A verb that needs a tag waits for one. Hex may be in upper or lower case, with spaces, colons, dashes or *0x* between whole bytes. A page is 4 bytes.

Before a change that could ruin a tag or open a door, *rfidctl* explains the change. On a terminal it then asks you. In a script it needs *--force*.

# VERBS

## Setting up

*ports*
	List the serial ports that are, or could be, readers. No port is opened.

*add* [_device_]
	Use a port as a reader from now on; by default the only unused USB serial port.

*forget* [_reader_]
	Undo *add*, whether the reader is plugged in or not.

*list*
	List the readers, and the tag on each.

*info* [_reader_]
	Show the details of a reader and its tag.

*udev-rule* [_reader_|_device_]
	Print the udev rule that marks the port as a reader and keeps ModemManager off it.

*doctor*
	Find why a reader does not work, and print how to fix it. Exits with 1 if it finds a problem.

*record* _file_
	Save the bytes to and from a reader, with their times, until Ctrl-C or *--seconds*. The reader keeps working, and a reader with a fault can be recorded too. The file contains tag IDs and passwords, so it has mode 0600. Use *-* for standard output. *rfid-sim*(1) replays it. Needs the polkit action *org.rfidd.configure*.

## Tags

*watch*
	Show tags and readers as they appear and disappear. It keeps running across restarts of the daemon.

*wait*
	Print the tag that is present, or else the next one.

*id* _number_
	Show a card's number in every notation. If the number can be read in several ways, each reading gets a column. *--format* takes the default reading, as *rfid-gate*(8) does, and fails if the number has none. Needs no daemon.

*halt*
	Silence a Hitag S or Hitag 1 until it leaves the field.

## Tag memory

*read* _page_[-_last_]
	Read pages.

*write* _page_[-_last_] _data_...
	Write whole pages, and read them back. After a failure it lists the pages that are written, unwritten and unknown. With *--text* and no _last_, it warns if older text follows the new text.

*dump* [_file_]
	Show the memory as a map, or save it. It says if the dump is incomplete. An existing file is replaced atomically; on a terminal you are asked first. The file has mode 0600; *-* is standard output.

*show* _file_
	Show what a dump file holds. Needs no daemon.

*restore* _file_
	Write back the user pages of a dump that differ from the tag's. Chip, size and locks are checked before the first write.

*lock* _page_[-_last_]
	Make pages read-only.

*unlock* _page_[-_last_]
	Undo a lock that is not permanent.

*password* [_new_]
	Set the password of an EM4x50, Hitag 2 or NTAG. Without _new_ it is asked for.

*ndef* [*read*]++
*ndef write* *--uri* _uri_ | *--text* _text_ [*--language* _code_]++
*ndef erase*
	Read, replace or empty the message that phones read from an NTAG or Ultralight.

## Readers

*beep* [_milliseconds_]
	Sound the buzzer.

*led* [*1*|*2* [_milliseconds_]]
	Light an LED.

*enable* [_reader_]
	Look for tags again.

*disable* [_reader_]
	Stop looking for tags, across replugs and restarts.

*types* [_type_...|*all*]
	Show or choose the tag types that the reader reports. *TagTypes=* in *rfidd.conf*(5) lists them.

*reset* [_reader_]
	Restart the reader.

## RWD QT

*settings* [_key_=_value_...]
	Show or change *polling-delay-ms*, *rf*, *encryption*, *encryption-seed*, *hitag2-password* and *hitag2-tag-password*. For the last three, the value *ask* prompts and *@*_file_ reads a file.

*allow-list* [*set*|*add*|*remove* _id_... | *clear*]
	Show or change the tags that switch the reader's relay. Digits alone are a card's printed number, and a letter or *0x* means hex. An empty list lets every tag in. *--format hex* or *dez10* prints the list as *--file* takes it.

*factory-reset*
	Restore the factory settings, which empties the allow list.

# OPTIONS

*rfidctl* _verb_ *--help* lists those that a verb takes.

*-r*, *--reader* _name_
	The reader, if there are several.

*-t*, *--tag* _id_
	The tag, if there are several.

*--timeout* _seconds_
	How long to wait for a tag. In *add*, how long to wait for the reader's answer. In *watch*, the time limit for the program of *--exec*. 0 means no limit.

*--seconds* _number_
	Stop *record* after this time. 0 means no limit.

*--fresh*
	Leave out tags that were lying on the reader already.

*--format* _notation_
	Print only the tag's number, in this notation. Examples are *hex*, which every tag has, *dez10* and *wiegand26*. _card-numbers.md_ has them all.

*--exec* _program_
	In *watch*, run the program, without a shell, whenever a tag is presented or removed. It gets the event and the tag in variables such as *RFID_EVENT* and *RFID_ID*. _desktop.md_ has the variables and the limits.

*--notation* _notation_
	Read typed numbers in this notation.

*--driver* _driver_
	The kind of reader, instead of *auto*. See *rfidd.conf*(5).

*--baud* _rate_
	In *add* and *udev-rule*: the baud rate of a read-only reader that is not at its usual one. See *Baud=* in *rfidd.conf*(5).

*--name* _name_
	What to call the reader.

*--text*
	Read or write text instead of hex. In *ndef write*, the words that follow are the text.

*--uri* _uri_
	In *ndef write*, the URI, such as https://example.org.

*--language* _code_
	In *ndef write*, the language of the text. The default is *en*.

*--hide*
	In *lock*, also hide the pages, if the chip can. In *password*, with *--required yes*, an NTAG needs the password for reads too.

*--as* *rfidd*|*proxmark*|*bin*|*mfd*|*nfc*
	The format that *dump* saves. By default the file's extension chooses *bin* (Proxmark), *mfd* (libnfc) or *nfc* (Flipper Zero). Any other name gives *rfidd*, the only format that marks every unread page.

*--all*
	In *restore*, write the configuration and passwords too. Locked user pages are unlocked first, if the chip allows it.

*--file* _file_
	In *allow-list*, take IDs from a file: one a line, with *#* starting a comment.

*--password* _hex_, *--password-file* _file_, *-p*, *--ask-password*
	The tag's present password, 8 hex digits. Other users can see a command line.

*--new-password-file* _file_
	In *password*, take the new one from a file.

*--required* *yes*|*no*
	In *password*, whether an EM4x50 or NTAG needs the password for writes.

*--force*
	Make a dangerous change, or replace a file, without asking.

*-n*, *--dry-run*
	Check everything and write nothing.

*--json*
	Print one JSON value. *watch* prints one value on each line.

*--session*
	Use the daemon on the session bus.

*-h*, *--help*, *--version*
	Show help, or the version.

# EXIT STATUS

0 when done, 1 when it failed or was denied, 2 for wrong usage.

After SIGINT or SIGTERM, *watch* exits with 0, and every other verb is terminated by that signal. A write that has begun is finished and reported first, unless a second signal comes.

# ENVIRONMENT

*NO_COLOR*
	If it is set and not empty, the output has no colour.

# EXAMPLES

Print the number of the next card:

	rfidctl wait --fresh --format dez10

Save a tag, and write its data to another:

	rfidctl dump badge.json++
rfidctl restore badge.json

# SEE ALSO

*rfidd*(8), *rfidd.conf*(5), *rfid-sim*(1)

The pages named above are in _/usr/share/doc/rfidd/docs_. _rfidctl.md_ there has examples and the JSON output.
