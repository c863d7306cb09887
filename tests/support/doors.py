"""A client of the gate's doors, and a stand-in for the systemd that runs their units."""
import contextlib

from gi.repository import Gio, GLib

from support.bus import Client, reader_path, spin

GATE, GATE_PATH, DOOR = 'org.rfidd.Gate', '/org/rfidd/gate', 'org.rfidd.Door1'


def door_path(name):
    return reader_path(name).replace('/reader/', '/gate/door/')


def is_running(pid):
    with contextlib.suppress(OSError), open(f'/proc/{pid}/stat') as stat:
        return stat.read().split()[2] != 'Z'


class Doors(Client):
    def all(self):
        """Every signal sent before the reply is in `signals` afterwards."""
        objects = self.begin_raw(GATE_PATH, 'org.freedesktop.DBus.ObjectManager',
                                 'GetManagedObjects', None, GATE).result()
        return {each[DOOR]['Name']: each[DOOR] for each in objects.values()}

    def get(self, *keys, door='front'):
        properties = self.all()[door]
        return tuple(properties[key] for key in keys)

    def wait(self, door='front', **wanted):
        while True:
            seen = len(self.signals)
            found = self.all().get(door, {})
            if all(found.get(key) == value for key, value in wanted.items()):
                return found
            spin(lambda: len(self.signals) > seen, f'{wanted} on {door}, which has {found}')

    def ask(self, method, door='front'):
        return self.begin_raw(door_path(door), DOOR, method, None, GATE).result()

    def decision(self):
        """The next one, as its reason and name."""
        _, reason, details = self.next('Decided')
        return reason, details['name']


class Systemd(Client):
    """Ends each job with `result`; for None never, and for an error's name it refuses.

    It answers from a thread of its own. `calls` has each verb and unit, in order.
    """
    NAME = 'org.freedesktop.systemd1'
    PATH = '/org/freedesktop/systemd1'
    JOB = f'{PATH}/job/7'

    def __init__(self, bus):
        super().__init__(bus.address, listen=False)
        self.result, self.started, self.cancelled, self.calls = 'done', [], [], []
        self.active = set()
        self.connection.add_filter(self.answer)
        self.ask_bus('RequestName', '(su)', self.NAME, 0)

    def end_job(self, job, unit, result):
        self.connection.emit_signal(None, self.PATH, f'{self.NAME}.Manager', 'JobRemoved',
                                    GLib.Variant('(uoss)', (7, job, unit, result)))

    def answer(self, connection, message, incoming):
        if not incoming or message.get_message_type() != Gio.DBusMessageType.METHOD_CALL:
            return message
        if message.get_member() == 'Cancel':
            self.cancelled.append(message.get_path())
            return None
        verb, (unit, mode) = message.get_member(), message.get_body().unpack()
        result, job = self.result, f'{self.JOB}{len(self.calls) or ""}'
        self.calls.append((verb, unit))
        self.started += [(unit, mode)] * (verb == 'StartUnit')
        if '.' in (result or ''):
            connection.send_message(message.new_method_error_literal(result, 'No.'), 0)
            return None
        (self.active.add if verb == 'StartUnit' else self.active.discard)(unit)
        self.end_job(f'{self.PATH}/job/1', unit, 'canceled')
        reply = message.new_method_reply()
        reply.set_body(GLib.Variant('(o)', (job,)))
        connection.send_message(reply, 0)
        if result:
            self.end_job(job, unit, result)
        return None
