"""The daemon with simulated readers, and each reader's tag signals in the order of their coming.

Starting the sanitized daemon costs more than a scenario does, so a test often plays its scenario
on many readers at once. Every failure names the reader.
"""
import contextlib
import os
from collections import namedtuple

import pytest

from support.bus import MANAGER, reader_path, spin
from support.programs import until
from support.scene import Simulators, section, tag_path
from support.usb import Usb

Tag = namedtuple('Tag', 'type id')
CARD = Tag('em4100', '01026F6C3A')
OTHER_CARD = Tag('em4100', '3C00CE754C')
THIRD_CARD = Tag('em4100', '0500207B32')
EM4X50 = Tag('em4x50', '0307030A')
HITAG1 = Tag('hitag1', '348068A5')
HITAG2 = Tag('hitag2', '1A2B3C4D')
HITAG_S = Tag('hitag-s', '21A5B473')
MCRF200 = Tag('mcrf200', '802A0102030405060708090A0B0C0D0E')

COMMANDED = ('lf1s', 'tagtracer', 'rwd-qt')
REPEATING = ('rdm6300', 'parallax')
ANNOUNCING = ('rdm630', 'id12', '7941e')
TELLING_REMOVAL = COMMANDED + REPEATING
MODELS = TELLING_REMOVAL + ANNOUNCING
# These differ from the announcing readers only in what test_read_only.py covers.
DRIVERS = (*MODELS, 'em18', 'rf125', 'text', 'ironlogic', 'wl134', 'pn532')

# EEPROM bytes 16 and 17, which choose the one family that an RWD QT sees.
RWD_FAMILY = {'em4100': '0103', 'mcrf200': '0003', 'hitag2': '0101', 'hitag1': '0102',
              'hitag-s': '0102'}

# Makes root as subject to file modes as any other user.
WITHOUT_OVERRIDE = ('setpriv', '--bounding-set=-dac_override,-dac_read_search',
                    '--inh-caps=-dac_override,-dac_read_search') if os.geteuid() == 0 else ()


class Reader:
    """A simulated reader as one client sees it. `expect_*` take its next tag signal."""

    def __init__(self, client, name, sim):
        self.client, self.name, self.sim = client, name, sim
        self.model, self.path = sim.driver, reader_path(name)
        self.taken = 0

    def signals(self):
        return [signal for signal in self.client.signals
                if signal.path == self.path and signal.name.startswith('Tag')]

    def next_signal(self):
        signal = spin(lambda: self.signals()[self.taken:], f'a tag signal of {self.name}')[0]
        self.taken += 1
        return signal

    def _expect(self, name, tag, detail, wanted):
        signal = self.next_signal()
        assert (signal.name, signal.args[:3]) == (name, (tag_path(self.name, tag.id), *tag)), (
            f'{self.name} sent {signal}, and not {name} for {tag}')
        details = signal.args[3]
        assert details['reader'] == self.name
        assert wanted in (None, details[detail]), f'{self.name}: {detail} is not {wanted}: {signal}'
        return details

    def expect_arrival(self, tag, initial=None):
        """By default either will do: a busy machine can stall the daemon, and so make it True."""
        return self._expect('TagDetected', tag, 'initial', initial)

    def expect_removal(self, tag, reason=None):
        usual = 'expired' if self.model in ANNOUNCING else 'left'
        return self._expect('TagRemoved', tag, 'reason', reason or usual)

    def expect_nothing_so_far(self):
        self.client.objects()
        assert not self.signals()[self.taken:], f'{self.name}: {self.signals()[self.taken:]}'

    def wait(self, **properties):
        return self.client.wait_reader(self.name, **properties)

    def wait_fault(self, code):
        return self.wait(State='fault', FaultCode=code)['Fault']

    def wait_gone(self):
        while True:
            seen = len(self.client.signals)
            if self.path not in self.client.objects():
                return
            spin(lambda: len(self.client.signals) > seen, f'{self.name} to go')

    def chances(self):
        """About how many rounds of polls the reader has had, or how many frames it has sent."""
        counter, each = {'lf1s': ('commands', 3), 'rwd-qt': ('commands', 1)}.get(
            self.model, ('bytes_sent', 14))
        return self.sim.stats()[counter] / each

    def call(self, method, *args):
        return self.client.call(self.path, method, *args)


def wait_chances(readers, count=8):
    """Returns when the daemon has had that many more chances to see each reader's tag."""
    for reader, goal in [(reader, reader.chances() + count) for reader in readers]:
        until(lambda: reader.chances() >= goal, f'{count} more reads of {reader.name}')


def forget_signals(readers):
    """Keeps a long run from slowing down, once all of the readers' tag signals were expected."""
    for reader in readers:
        assert not reader.signals()[reader.taken:]
        reader.taken = 0
    readers[0].client.signals.clear()


def present(readers, tag, initial=None):
    for reader in readers:
        reader.sim.place(*tag)
    return [reader.expect_arrival(tag, initial) for reader in readers]


def withdraw(readers, tag):
    for reader in readers:
        reader.sim.remove()
    for reader in readers:
        reader.expect_removal(tag)


def tap(readers, tag, initial=None):
    """Also shows that no other tag signal has come since the last one expected."""
    details = present(readers, tag, initial)
    withdraw(readers, tag)
    return details


class Rig:
    """The daemon sees only the USB ports of `usb`, and never the machine's."""

    def __init__(self, daemon, client, directory, stack):
        self.daemon, self.client = daemon, client
        self.usb = stack.enter_context(Usb(directory / 'usb'))
        self._simulators = Simulators(directory, stack)
        self._configured = []
        daemon.env.update(self.usb.environment)

    def simulate(self, name, model, sees='em4100', **options):
        """A reader that the daemon is not told of. An RWD QT is found in the family it `sees`."""
        sim = self._simulators(name, model, **options)
        if model == 'rwd-qt':
            sim.preset(16, RWD_FAMILY[sees])
        return Reader(self.client, name, sim)

    def configure(self, reader, **keys):
        with self.daemon.config.open('a') as config:
            config.write(section(reader.name, reader.sim, **keys))
        self._configured.append(reader)
        return reader

    def add(self, name, model, sees='em4100', settings=None, speed=None, **keys):
        """A reader with a section in the configuration; capitalized keywords are its keys."""
        return self.configure(self.simulate(name, model, sees, settings=settings, speed=speed),
                              **keys)

    def add_each(self, models, **options):
        return [self.add(model, model, **options) for model in models]

    def start(self, *args, **options):
        """Returns when every configured reader is ready."""
        self.daemon.start(*args, **options)
        for reader in self._configured:
            reader.wait()

    def restart(self):
        self.daemon.stop()
        self.start()

    def ports(self):
        return self.client.call(MANAGER, 'ListPorts')

    def port(self, **wanted):
        """The one entry of ListPorts with those values."""
        ports = self.ports()
        found = [port for port in ports if wanted.items() <= port.items()]
        assert len(found) == 1, f'{wanted} in {ports}'
        return found[0]

    def reader_names(self):
        return sorted(interfaces['org.rfidd.Reader1']['Name']
                      for interfaces in self.client.objects().values()
                      if 'org.rfidd.Reader1' in interfaces)


@pytest.fixture
def rig(daemon, client, tmp_path):
    with contextlib.ExitStack() as stack:
        yield Rig(daemon, client, tmp_path, stack)
        daemon.stop()


@pytest.fixture
def usb(rig):
    rig.usb.open()
    rig.daemon.env.update(rig.usb.environment)
    return rig.usb
