"""A private bus, and a client of the daemon on it."""
import subprocess
import time
from collections import namedtuple

from gi.repository import Gio, GLib

from support.programs import PATIENCE

MANAGER = '/org/rfidd'
SIGNATURES = {
    'Manager1': dict(WaitForTag='ua{sv}', Cancel='', ListPorts='', AddReader='ssa{sv}',
                     RemoveReader='s'),
    'Reader1': dict(Beep='u', Flash='uu', SetEnabled='b', SetTagTypes='as', Reset='', Claim='',
                    Release='', Record=''),
    'RwdQt1': dict(Configure='a{sv}', SetAllowList='asa{sv}', FactoryReset='a{sv}'),
    'Tag1': dict(Halt=''),
    'Memory1': dict(Read='uua{sv}', Write='uaya{sv}', Dump='a{sv}', Describe='a{sv}',
                    Lock='uua{sv}', Unlock='uua{sv}', SetPassword='sa{sv}'),
}

Signal = namedtuple('Signal', 'name path args')


class CallError(Exception):
    """A D-Bus error. `name` is the last part of its name, such as `TagLost`."""

    def __init__(self, error):
        self.full_name = Gio.DBusError.get_remote_error(error) or 'Local'
        self.name = self.full_name.rsplit('.', 1)[-1]
        self.message = error.message.removeprefix(f'GDBus.Error:{self.full_name}: ')
        super().__init__(f'{self.name}: {self.message}')


def reader_path(name):
    return '/org/rfidd/reader/' + ''.join(c if c.isalnum() else f'_{ord(c):02x}' for c in name)


def variant(value):
    if isinstance(value, GLib.Variant):
        return value
    return GLib.Variant({bool: 'b', int: 'u', str: 's'}[type(value)], value)


def spin(condition, what, timeout=PATIENCE):
    """Dispatches bus traffic until the condition is true, and returns its value."""
    deadline = time.monotonic() + timeout
    tick = GLib.timeout_add(100, lambda: True)
    try:
        while not (value := condition()):
            assert time.monotonic() < deadline, f'gave up waiting for {what}'
            GLib.MainContext.default().iteration(True)
        return value
    finally:
        GLib.source_remove(tick)


class Bus:
    """A dbus-daemon of our own; of the session type unless a configuration file is given."""

    def __init__(self, directory, config=None, most_replies=5000):
        if config is None:
            config = directory / 'bus.conf'
            config.write_text(
                '<busconfig><type>session</type><listen>unix:tmpdir=/tmp</listen>'
                '<policy context="default"><allow send_destination="*"/>'
                '<allow receive_sender="*"/><allow own="*"/></policy>'
                f'<limit name="max_replies_per_connection">{most_replies}</limit></busconfig>')
        self.process = subprocess.Popen(
            ['dbus-daemon', f'--config-file={config}', '--nofork', '--print-address'],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.address = self.process.stdout.readline().strip()
        assert self.address, 'dbus-daemon did not start'

    def stop(self):
        self.process.terminate()
        self.process.communicate()


class Pending:
    """A call under way."""

    def __init__(self, method):
        self.method, self.done, self.value, self.error = method, False, None, None

    def finish(self, connection, outcome):
        try:
            values = connection.call_finish(outcome).unpack()
            self.value = values[0] if len(values) == 1 else values
        except GLib.Error as error:
            self.error = CallError(error)
        self.done = True

    def wait(self, timeout=PATIENCE):
        spin(lambda: self.done, f'the reply to {self.method}', timeout)
        return self

    def result(self, timeout=PATIENCE):
        if self.wait(timeout).error:
            raise self.error
        return self.value


class Client:
    """One connection. `signals` has every signal of the daemon since it connected."""

    def __init__(self, address, listen=True):
        self.connection = Gio.DBusConnection.new_for_address_sync(
            address, Gio.DBusConnectionFlags.AUTHENTICATION_CLIENT
            | Gio.DBusConnectionFlags.MESSAGE_BUS_CONNECTION, None, None)
        self.signals = []
        self._taken = set()
        if listen:
            self.connection.signal_subscribe(None, None, None, None, None, 0, self._record)
        self.has_daemon()  # The reply shows that the match rule is in place.

    def _record(self, _connection, _sender, path, _interface, name, args):
        if path.startswith(MANAGER):
            self.signals.append(Signal(name, path, args.unpack()))

    def close(self):
        if not self.connection.is_closed():
            self.connection.flush_sync(None)
            self.connection.close_sync(None)

    def begin_raw(self, path, interface, method, parameters, destination='org.rfidd', flags=0):
        pending = Pending(method)
        self.connection.call(destination, path, interface, method, parameters, None, flags,
                             GLib.MAXINT32, None, pending.finish)
        return pending

    def begin(self, path, method, *args, **options):
        """Starts a call. Keyword arguments are its options, with `_` for `-`."""
        interface = next(name for name, methods in SIGNATURES.items() if method in methods)
        signature = SIGNATURES[interface][method]
        if signature.endswith('a{sv}'):
            args += ({key.replace('_', '-'): variant(value) for key, value in options.items()},)
        return self.begin_raw(path, f'org.rfidd.{interface}', method,
                              GLib.Variant(f'({signature})', args))

    def call(self, path, method, *args, **options):
        return self.begin(path, method, *args, **options).result()

    def refused(self, path, method, *args, **options):
        """Makes a call that must fail, and returns its CallError."""
        pending = self.begin(path, method, *args, **options).wait()
        assert pending.error, f'{method} succeeded with {pending.value}'
        return pending.error

    def ask_bus(self, method, signature='()', *args):
        return self.begin_raw('/org/freedesktop/DBus', 'org.freedesktop.DBus', method,
                              GLib.Variant(signature, args), 'org.freedesktop.DBus').result()

    def has_daemon(self):
        return self.ask_bus('NameHasOwner', '(s)', 'org.rfidd')

    def name_of(self, pid):
        """The unique name of that process's connection."""
        return next(name for name in self.ask_bus('ListNames') if name.startswith(':')
                    and self.ask_bus('GetConnectionUnixProcessID', '(s)', name) == pid)

    def objects(self):
        """All objects. Every signal sent before the reply is in `signals` afterwards."""
        return self.begin_raw(MANAGER, 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects',
                              None).result()

    def properties(self, path, interface='Reader1'):
        return self.objects().get(path, {}).get(f'org.rfidd.{interface}', {})

    def wait_reader(self, name, timeout=PATIENCE, **wanted):
        """Waits until the reader's properties are as wanted (by default, ready); returns all."""
        wanted = wanted or {'State': 'ready'}
        while True:
            seen = len(self.signals)
            found = self.properties(reader_path(name))
            if all(found.get(key) == value for key, value in wanted.items()):
                return found
            spin(lambda: len(self.signals) > seen, f'{wanted} on {name}, which has {found}',
                 timeout)

    def named(self, name):
        return [signal for signal in self.signals if signal.name == name]

    def next(self, name, timeout=PATIENCE):
        """Waits for the first signal of that name that `next` has not returned; gives its args."""
        def untaken():
            return [index for index, signal in enumerate(self.signals)
                    if signal.name == name and index not in self._taken]
        index = spin(untaken, name, timeout)[0]
        self._taken.add(index)
        return self.signals[index].args
