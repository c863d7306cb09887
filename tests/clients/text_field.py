"""A window with one text field. It prints "shown", and what the field holds at each Enter."""
import gi

gi.require_version('Gtk', '4.0')
from gi.repository import GLib, Gtk  # noqa: E402


def on_enter(entry):
    print('entered', entry.get_text(), flush=True)
    entry.set_text('')


field = Gtk.Entry()
field.connect('activate', on_enter)
window = Gtk.Window(title='form', child=field)
window.connect('map', lambda _: print('shown', flush=True))
window.present()
GLib.MainLoop().run()
