"""Runs the GTK example, and prints the text in its window whenever that changes."""
import runpy
import sys

import gi

gi.require_version('Gtk', '4.0')
from gi.repository import GLib, Gtk  # noqa: E402

printed = []


def texts(widget):
    if isinstance(widget, Gtk.Label) and widget.get_mapped():
        yield ' '.join(widget.get_text().split())
    for child in widget:
        yield from texts(child)


def report():
    now = '|'.join(text for window in Gtk.Window.list_toplevels() for text in texts(window))
    if [now] != printed:
        printed[:] = [now]
        print(f'|{now}|', flush=True)
    return True


GLib.timeout_add(100, report)
runpy.run_path(sys.argv[1], run_name='__main__')
