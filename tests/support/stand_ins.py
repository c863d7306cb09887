"""Stand-ins for the daemon and the gate, whose objects and signals a test sets directly.

Each answers calls from a thread of its own, so it needs no help while the test is waiting.
"""
import threading

from gi.repository import Gio, GLib

from support.bus import Client, reader_path
from support.gate import boottime_usec

OBJECT_MANAGER = 'org.freedesktop.DBus.ObjectManager'


def typed(values):
    def one(key, value):
        signature = {bool: 'b', int: 't', str: 's', list: 'as'}[type(value)]
        return GLib.Variant('ao' if key == 'Tags' else signature, value)
    return {key: one(key, value) for key, value in values.items()}


class StandIn(Client):
    """Owns NAME, and has objects with INTERFACE under ROOT. `calls` has their method calls."""

    def __init__(self, bus, *names):
        super().__init__(bus.address, listen=False)
        self.shown, self.calls, self._lock = {}, [], threading.Lock()
        self.connection.add_filter(self._answer)
        for name in names:
            self.add(name)
        self.ask_bus('RequestName', '(su)', self.NAME, 0)

    def _answer(self, connection, message, incoming):
        if not incoming or message.get_message_type() != Gio.DBusMessageType.METHOD_CALL:
            return message
        reply = message.new_method_reply()
        with self._lock:
            if message.get_member() == 'GetManagedObjects':
                reply.set_body(GLib.Variant('(a{oa{sa{sv}}})', [{
                    self.path(name): {self.INTERFACE: typed(properties)}
                    for name, properties in self.shown.items()}]))
            elif message.get_member() == 'ListPorts':
                reply.set_body(GLib.Variant('(aa{sv})', [[]]))
            else:
                self.calls.append((message.get_member(), message.get_path()))
            connection.send_message(reply, 0)
        return None

    def emit(self, path, interface, member, signature, *body, to=None):
        self.connection.emit_signal(to, path, interface, member, GLib.Variant(signature, body))

    def add(self, name, **properties):
        with self._lock:
            self.shown[name] = {'Name': name, **self.DEFAULTS, **properties}
            self.emit(self.ROOT, OBJECT_MANAGER, 'InterfacesAdded', '(oa{sa{sv}})', self.path(name),
                      {self.INTERFACE: typed(self.shown[name])})

    def remove(self, name):
        with self._lock:
            del self.shown[name]
            self.emit(self.ROOT, OBJECT_MANAGER, 'InterfacesRemoved', '(oas)', self.path(name),
                      [self.INTERFACE])

    def set(self, name, to=None, **changes):
        with self._lock:
            self.shown[name].update(changes)
            self.emit(self.path(name), 'org.freedesktop.DBus.Properties', 'PropertiesChanged',
                      '(sa{sv}as)', self.INTERFACE, typed(changes), [], to=to)

    def sync(self):
        """Returns when the bus has passed on every signal so far."""
        self.has_daemon()


class FakeReaders(StandIn):
    NAME, ROOT, INTERFACE = 'org.rfidd', '/org/rfidd', 'org.rfidd.Reader1'
    DEFAULTS = dict(State='ready', Driver='lf1s', Capabilities=['presence'], Tags=[])
    path = staticmethod(reader_path)

    def _tag_signal(self, member, reader, kind, tag_id, details, to=None):
        self.emit(self.path(reader), self.INTERFACE, member, '(ossa{sv})',
                  f'{self.path(reader)}/tag_{tag_id}', kind, tag_id,
                  typed({'reader': reader, **details}), to=to)

    def place(self, reader, kind, tag_id, to=None, **details):
        """A detail's name has `_` for `-`."""
        self._tag_signal('TagDetected', reader, kind, tag_id, {
            'initial': False, 'boottime-usec': boottime_usec(),
            **{key.replace('_', '-'): value for key, value in details.items()}}, to)
        self.set(reader, Tags=[f'{self.path(reader)}/tag_{tag_id}'])

    def lift(self, reader, kind, tag_id):
        self._tag_signal('TagRemoved', reader, kind, tag_id, {'reason': 'left'})
        self.set(reader, Tags=[])

    def tap(self, reader, kind, tag_id, **details):
        self.place(reader, kind, tag_id, **details)
        self.lift(reader, kind, tag_id)


class FakeDoors(StandIn):
    NAME, ROOT, INTERFACE = 'org.rfidd.Gate', '/org/rfidd/gate', 'org.rfidd.Door1'
    DEFAULTS = dict(Mode='pulse', State='locked', InSession=False, Holder='', EndsUsec=0,
                    SessionUsec=0, Contact='none', Alarm='', FaultCode='')

    @staticmethod
    def path(name):
        return reader_path(name).replace('/reader/', '/gate/door/')

    def decide(self, door, decision, reason, name='', age_usec=0, to=None):
        self.emit(self.path(door), self.INTERFACE, 'Decided', '(ssa{sv})', decision, reason, typed(
            {'name': name, 'reader': door, 'boottime-usec': boottime_usec() - age_usec}), to=to)

    def start_session(self, door, name, seconds=0):
        self.set(door, Mode='toggle', State='unlocked', InSession=True, Holder=name,
                 SessionUsec=seconds * 10**6,
                 EndsUsec=seconds and boottime_usec() + seconds * 10**6)
        self.decide(door, 'granted', 'ok', name)

    def end_session(self, door, cause):
        name = self.shown[door]['Holder']
        self.set(door, State='locked', InSession=False, Holder='', EndsUsec=0)
        self.emit(self.path(door), self.INTERFACE, 'SessionEnded', '(sa{sv})', cause,
                  typed({'name': name, 'length-usec': 61_500_000}))
