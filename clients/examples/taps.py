#!/usr/bin/python3
"""Prints each tag that is presented to any reader. Usage: taps.py [--session]"""
import signal
import sys

from gi.repository import Gio, GLib

# The daemon's unique name on the bus. It changes with each restart.
daemon_name = ''


def on_daemon(_bus: Gio.DBusConnection, _name: str, owner: str = '') -> None:
    global daemon_name
    daemon_name = owner
    print('Present a tag.' if owner else 'Waiting for rfidd.', file=sys.stderr)


def on_tag(_bus: Gio.DBusConnection, sender: str, _path: str, _interface: str, _signal: str,
           arguments: GLib.Variant) -> None:
    # GLib before 2.78.5 passes on a signal that any program sends straight to us.
    if sender != daemon_name:
        return
    _tag, tag_type, tag_id, details = arguments.unpack()
    # An initial tag may have been lying there for days: never open a door for it.
    if not details['initial']:
        print(details['reader'], tag_type, tag_id, flush=True)


def main() -> None:
    kind = Gio.BusType.SESSION if '--session' in sys.argv else Gio.BusType.SYSTEM
    try:
        bus = Gio.bus_get_sync(kind)
    except GLib.Error as error:
        sys.exit(error.message)
    bus.signal_subscribe('org.rfidd', 'org.rfidd.Reader1', 'TagDetected', None, None,
                         Gio.DBusSignalFlags.NONE, on_tag)
    Gio.bus_watch_name_on_connection(bus, 'org.rfidd', Gio.BusNameWatcherFlags.AUTO_START,
                                     on_daemon, on_daemon)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    GLib.MainLoop().run()


if __name__ == '__main__':
    main()
