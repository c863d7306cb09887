"""Stand-ins for polkit and logind. They answer while the test is waiting on the bus."""
import os
import select
from collections import namedtuple

from gi.repository import Gio, GLib

from support.bus import Client, spin


class Mock(Client):
    """Owns NAME and serves METHODS (name: arguments, result) of INTERFACE at PATH."""

    def __init__(self, bus):
        super().__init__(bus.address)
        methods = ''.join(
            f'<method name="{name}">' + ''.join(f'<arg type="{each}"/>' for each in arguments)
            + (f'<arg type="{result}" direction="out"/>' if result else '') + '</method>'
            for name, (arguments, result) in self.METHODS.items())
        node = Gio.DBusNodeInfo.new_for_xml(
            f'<node><interface name="{self.INTERFACE}">{methods}</interface></node>')
        self.connection.register_object(self.PATH, node.interfaces[0], self._dispatch)
        self.begin_raw('/org/freedesktop/DBus', 'org.freedesktop.DBus', 'RequestName',
                       GLib.Variant('(su)', (self.NAME, 0)), 'org.freedesktop.DBus').result()

    def _dispatch(self, _connection, _sender, _path, _interface, method, arguments, invocation):
        getattr(self, method)(invocation, *arguments.unpack())


class Question(namedtuple('Question', 'subject action interactive invocation')):
    def answer(self, authorized, challenge=False):
        self.invocation.return_value(GLib.Variant('((bba{ss}))', ((authorized, challenge, {}),)))


class Polkit(Mock):
    """Grants the actions in `granted`. While `prompting`, the test answers each question."""
    NAME = 'org.freedesktop.PolicyKit1'
    PATH = '/org/freedesktop/PolicyKit1/Authority'
    INTERFACE = 'org.freedesktop.PolicyKit1.Authority'
    METHODS = {'CheckAuthorization': (['(sa{sv})', 's', 'a{ss}', 'u', 's'], '(bba{ss})'),
               'CancelCheckAuthorization': (['s'], None)}
    ALLOW_USER_INTERACTION = 1

    def __init__(self, bus):
        self.granted = set()
        self.prompting = False
        self.questions = []
        super().__init__(bus)

    def CheckAuthorization(self, invocation, subject, action, _details, flags, _cancellation):
        question = Question(subject, action, bool(flags & self.ALLOW_USER_INTERACTION), invocation)
        self.questions.append(question)
        if not self.prompting:
            question.answer(action in self.granted)

    def CancelCheckAuthorization(self, invocation, _cancellation):
        invocation.return_value(None)

    def next_question(self):
        return spin(lambda: self.questions, 'a question to polkit').pop(0)


class Logind(Mock):
    """`inhibitors` has what was asked for, each with our end of its pipe."""
    NAME = 'org.freedesktop.login1'
    PATH = '/org/freedesktop/login1'
    INTERFACE = 'org.freedesktop.login1.Manager'
    METHODS = {'Inhibit': (['s', 's', 's', 's'], 'h')}

    def __init__(self, bus):
        self.inhibitors = []
        super().__init__(bus)

    def Inhibit(self, invocation, what, _who, _why, mode):
        ours, theirs = os.pipe()
        self.inhibitors.append((what, mode, ours))
        invocation.return_value_with_unix_fd_list(GLib.Variant('(h)', (0,)),
                                                  Gio.UnixFDList.new_from_array([theirs]))

    def held(self):
        return [(what, mode) for what, mode, pipe in self.inhibitors
                if not select.select([pipe], [], [], 0)[0]]

    def announce(self, sleeping):
        self.connection.emit_signal(None, self.PATH, self.INTERFACE, 'PrepareForSleep',
                                    GLib.Variant('(b)', (sleeping,)))
        self.connection.flush_sync(None)

    def suspend(self):
        """Returns when the real one would let the machine sleep."""
        self.announce(True)
        spin(lambda: not self.held(), 'the inhibitor to be released')

    def resume(self):
        self.announce(False)
        spin(self.held, 'a new inhibitor')

    def close(self):
        super().close()
        for *_, pipe in self.inhibitors:
            os.close(pipe)
