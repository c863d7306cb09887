#!/usr/bin/python3
"""A GTK 4 window on rfidd: the readers, the tag on each, its memory and its NDEF message.

Usage: viewer.py [--session]
"""
import sys
from typing import Any, Callable, Iterable, Sequence

import gi

gi.require_version('Gtk', '4.0')
from gi.repository import Gio, GLib, Gtk  # noqa: E402

READER, TAG, MEMORY = 'org.rfidd.Reader1', 'org.rfidd.Tag1', 'org.rfidd.Memory1'
NDEF = 'org.rfidd.Ndef1'
# A slow reader needs longer for a dump than the defaults of rfidd and of D-Bus allow.
DUMP_TIMEOUT_MS = 120_000


def get(proxy: Gio.DBusProxy, name: str) -> Any:
    value = proxy.get_cached_property(name)
    return '' if value is None else value.unpack()


def label(text: str, *styles: str, wrap: bool = False) -> Gtk.Label:
    """Plain text, never markup: a tag's bytes are anybody's to choose."""
    return Gtk.Label(label=text, xalign=0, wrap=wrap, max_width_chars=40 if wrap else -1,
                     css_classes=styles)


def column(*children: Gtk.Widget) -> Gtk.Box:
    box = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=8)
    for child in children:
        box.append(child)
    return box


def table(rows: Iterable[Sequence[str]]) -> Gtk.Grid:
    grid = Gtk.Grid(column_spacing=14, row_spacing=2)
    for y, row in enumerate(rows):
        for x, text in enumerate(row):
            grid.attach(label(text, 'monospace', *(['dim-label'] if x == 0 else [])), x, y, 1, 1)
    return grid


def record_text(record: dict[str, Any]) -> str:
    text = record.get('uri', record.get('text'))
    if text is None:
        kind = bytes(record['type']).decode('ascii', 'replace') or 'Record'
        text = f"{kind} ({len(record['payload'])} bytes)"
    return ''.join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def call(proxy: Gio.DBusProxy, method: str, status: Gtk.Label, then: Callable[[Any], None]) -> None:
    """Asynchronously, so that the window never waits for the reader. An error goes to `status`."""
    def finish(_proxy: Gio.DBusProxy, result: Gio.AsyncResult) -> None:
        try:
            then(proxy.call_finish(result).unpack()[0])
        except GLib.Error as error:
            name = Gio.DBusError.get_remote_error(error)
            status.set_label(error.message.removeprefix(f'GDBus.Error:{name}: '))

    options = {'timeout-ms': GLib.Variant('u', DUMP_TIMEOUT_MS)}
    proxy.call(method, GLib.Variant('(a{sv})', [options]), Gio.DBusCallFlags.NONE,
               2 * DUMP_TIMEOUT_MS, None, finish)


class TagView(Gtk.Box):
    """A tag's numbers and, once they have been read, its NDEF message and its memory map."""

    def __init__(self, tag: Gio.DBusObject) -> None:
        super().__init__(orientation=Gtk.Orientation.VERTICAL, spacing=8)
        proxy = tag.get_interface(TAG)
        self.append(label(f"{get(proxy, 'Type')} {get(proxy, 'Id')}", 'title-3'))
        self.append(table(get(proxy, 'Notations').items()))
        if ndef := tag.get_interface(NDEF):
            message = label('', 'heading', wrap=True)
            self.append(message)
            call(ndef, 'Read', message, lambda records: message.set_label(
                '\n'.join(map(record_text, records)) or 'Empty NDEF message'))
        if memory := tag.get_interface(MEMORY):
            self.status = label('Reading…', 'dim-label', wrap=True)
            self.append(self.status)
            call(memory, 'Dump', self.status, lambda pages: call(
                memory, 'Describe', self.status, lambda told: self.show_map(pages, told)))

    def show_map(self, pages: list[tuple[int, str, list[int]]],
                 description: dict[str, Any]) -> None:
        rows = []
        for page, state, data in pages:
            text = ''.join(chr(byte) if 32 <= byte < 127 else '.' for byte in data)
            shown = (bytes(data).hex().upper(), text) if state == 'ok' else (state, '')
            rows.append((f'{page:2}', *shown, description['roles'][page],
                         description['access'][page]))
        self.status.set_label('\n'.join(description['configuration']))
        self.insert_child_after(table(rows), self.status.get_prev_sibling())


class ReaderView(Gtk.Frame):
    """A reader's state, with a TagView for each tag on it."""

    def __init__(self, reader: Gio.DBusProxy) -> None:
        super().__init__(width_request=260)
        self.state = label('', wrap=True)
        self.empty = label('No tag', 'dim-label')
        self.box = column(label(get(reader, 'Name'), 'title-2'), self.state, Gtk.Separator(),
                          self.empty)
        for side in ('top', 'bottom', 'start', 'end'):
            self.box.set_property(f'margin-{side}', 12)
        self.set_child(self.box)

    def update(self, reader: Gio.DBusProxy) -> None:
        self.state.set_label(f"{get(reader, 'Driver')} on {get(reader, 'Device')}\n"
                             f"{get(reader, 'Fault') or get(reader, 'State')}")
        self.empty.set_visible(not get(reader, 'Tags'))


class Window(Gtk.ApplicationWindow):
    """Mirrors the daemon's objects. The object manager follows its restarts by itself."""

    def __init__(self, application: Gtk.Application, bus_type: Gio.BusType) -> None:
        super().__init__(application=application, title='RFID readers', default_width=980,
                         default_height=520)
        self.views: dict[str, Gtk.Widget] = {}
        self.hint = label('', 'title-3', 'dim-label')
        self.row = Gtk.Box(spacing=12, margin_top=12, margin_bottom=12, margin_start=12,
                           margin_end=12)
        self.row.append(self.hint)
        self.set_child(Gtk.ScrolledWindow(child=self.row))
        Gio.DBusObjectManagerClient.new_for_bus(
            bus_type, Gio.DBusObjectManagerClientFlags.NONE, 'org.rfidd', '/org/rfidd', None, None,
            None, self.on_connected)

    def on_connected(self, _source: Any, result: Gio.AsyncResult) -> None:
        try:
            self.manager = Gio.DBusObjectManagerClient.new_for_bus_finish(result)
        except GLib.Error:
            self.hint.set_label('Cannot reach rfidd. Run "rfidctl doctor".')
            return
        # The manager may replace a proxy, so its own signals are the ones to rely on.
        for signal in ('object-added', 'object-removed', 'interface-added',
                       'interface-proxy-properties-changed', 'notify::name-owner'):
            self.manager.connect(signal, self.update)
        self.update()

    def update(self, *_: Any) -> None:
        objects = {each.get_object_path(): each for each in self.manager.get_objects()}
        for path in self.views.keys() - objects.keys():
            view = self.views.pop(path)
            view.get_parent().remove(view)
        # Sorted, a reader comes before its tags.
        for path in sorted(objects.keys() - self.views.keys()):
            if reader := objects[path].get_interface(READER):
                self.views[path] = ReaderView(reader)
                self.row.append(self.views[path])
            elif (tag := objects[path].get_interface(TAG)) and get(tag, 'Reader') in self.views:
                self.views[path] = TagView(objects[path])
                self.views[get(tag, 'Reader')].box.append(self.views[path])
        for path, view in self.views.items():
            if reader := objects[path].get_interface(READER):
                view.update(reader)
        self.hint.set_visible(not self.views)
        self.hint.set_label('No reader. Plug one in and run "rfidctl add".'
                            if self.manager.get_name_owner() else 'Waiting for rfidd.')


def main() -> None:
    bus_type = Gio.BusType.SESSION if '--session' in sys.argv else Gio.BusType.SYSTEM
    application = Gtk.Application()
    application.connect('activate', lambda _: Window(application, bus_type).present())
    sys.exit(application.run([]))


if __name__ == '__main__':
    main()
