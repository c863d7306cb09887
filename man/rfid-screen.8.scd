rfid-screen(8)

# NAME

rfid-screen - a web page that shows a door of rfid-gate

# SYNOPSIS

*rfid-screen* [*--session*] [*--config* _file_] [*--port* _n_] [*--check-config*]

# DESCRIPTION

*rfid-screen* serves a page for a full-screen browser at _http://127.0.0.1:8125/_. The page greets a badge's holder by name, gives the reason for a denial, and shows a session's time with buttons to extend or finish it. A web application of your own can use the events at _/events_ instead.

It listens on 127.0.0.1 only, and has no login. Any local user can see the names, and can end or extend a session.

_/usr/share/doc/rfidd/docs/screen.md_ describes the events and the limits.

# OPTIONS

*--config* _file_
	Read this configuration instead of _/etc/rfidd/screen.conf_.

*--check-config*
	Check the configuration, and exit.

*--port* _n_
	Listen on this port. 0 takes any free port, and prints it.

*--session*
	Use the gate on the session bus.

*-h*, *--help*, *--version*
	Show help, or the version.

# CONFIGURATION

_/etc/rfidd/screen.conf_ is optional. It holds *[section]* lines, _Key_=_value_ lines, and comment lines that start with *#*. Apply a change with *systemctl restart rfid-screen*. An open page updates itself.

## [screen]

*Door=*_name_
	The door to show. It is needed only if the gate has several doors.

*Port=*_n_
	The TCP port. The default is 8125.

*Origins=*_origin_;_origin_...
	The web applications that may use the events, such as *https://kiosk.example.org*. By default there are none.

*Language=*_tag_
	The language of the date and the time, such as *de* or *en-GB*. The default is the browser's.

*Logo=*_file_
	The full path of an SVG, PNG, JPEG or WebP file of up to 4 MiB.

## [colours]

*Background=*, *Text=*, *Accent=*, *Granted=*, *Denied=*, *Warning=*
	A colour such as *#1a2b3c*.

## [texts]

Each line replaces one text of the page, as in *welcome=Hello, {name}*. _/usr/share/doc/rfid-screen/examples/texts.conf_ lists them all.

# EXIT STATUS

0 after SIGTERM or SIGINT, 1 for a failure, and 2 for wrong usage or a mistake in the configuration.

# SEE ALSO

*rfid-gate*(8), *rfid-gate.conf*(5)
