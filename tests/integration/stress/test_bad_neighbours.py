"""A port or a client that misbehaves costs another reader none of its taps."""
import contextlib
import os
import random
import select
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from gi.repository import GLib

from support.bare_ports import BarePorts
from support.bus import MANAGER, Bus, CallError
from support.programs import until
from support.raw_client import RawClient, message
from support.rig import CARD, MODELS, Tag, forget_signals, present, tap, withdraw
from support.usage import usage

ALLOWED_GROWTH_KIB = 4096


@contextlib.contextmanager
def repeating(action):
    """Repeats the action in a thread, for as long as the block runs."""
    over = threading.Event()

    def repeat():
        while not over.is_set():
            action()
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(repeat)
        try:
            yield
        finally:
            over.set()
        outcome.result()


class GarbagePorts(BarePorts):
    """One for each driver."""

    def __init__(self, config):
        super().__init__(config, {f'bad-{driver}': driver for driver in (*MODELS, 'auto')})
        self.poured = dict.fromkeys(self.masters.values(), 0)
        self.garbage = random.Random(1)

    def pour(self):
        readable, writable, _ = select.select(self.poured, self.poured, [], 0.1)
        with contextlib.suppress(BlockingIOError):
            for port in readable:
                os.read(port, 4096)
            for port in writable:
                self.poured[port] += os.write(port, self.garbage.randbytes(4096))


@pytest.fixture
def bus(tmp_path):
    """It lets a client wait for as many replies as the system bus does."""
    private = Bus(tmp_path, most_replies=128)
    yield private
    private.stop()


@pytest.fixture
def doors(rig):
    """Readers that have had a tap, so that the daemon has allocated what a tap needs."""
    def start():
        readers = rig.add_each(['lf1s', 'id12'])
        rig.start(verbose=False)
        tap(readers, CARD)
        return readers
    return start


def tap_and_report(rig, readers, count, report, what):
    """Every tap must arrive, in order and fresh; how late it was is only reported."""
    before = usage(rig.daemon.process)
    delays, most = [], 0
    for number in range(count):
        card = Tag('em4100', f'{number % 50 + 1:010X}')
        began = time.monotonic()
        present(readers, card, initial=False)
        delays.append(1000 * (time.monotonic() - began))
        withdraw(readers, card)
        forget_signals(readers)
        most = max(most, usage(rig.daemon.process).anonymous_kib)
    growth = most - before.anonymous_kib
    report(f'{what()}: {count} taps on each of {len(readers)} other readers; from placing to the '
           f'later signal {statistics.median(delays):.0f} ms median, {max(delays):.0f} ms at '
           f'most; memory grew by {growth} KiB at most', growth, ALLOWED_GROWTH_KIB)


def test_taps_arrive_with_good_neighbours(rig, doors, scale, report):
    tap_and_report(rig, doors(), scale(1, 50), report, lambda: 'Undisturbed')


def test_taps_arrive_while_ports_pour_garbage(rig, doors, scale, report):
    with GarbagePorts(rig.daemon.config) as ports:
        readers = doors()
        with repeating(ports.pour):
            tap_and_report(rig, readers, scale(2, 50), report,
                           lambda: f'{sum(ports.poured.values()) >> 10} KiB of garbage on 9 ports')

        assert min(ports.poured.values()) > 8192
        assert {signal.path for signal in rig.client.named('TagDetected')} <= {
            reader.path for reader in readers}
        assert len(rig.daemon.log.splitlines()) < 100


def test_taps_arrive_while_a_client_never_reads(rig, bus, doors, scale, report):
    readers = doors()
    listing = message(MANAGER, 'org.freedesktop.DBus.Introspectable', 'Introspect')
    wait = message(MANAGER, 'org.rfidd.Manager1', 'WaitForTag', GLib.Variant('(ua{sv})', (0, {})))

    with RawClient(bus) as deaf:
        # The replies are more than its socket holds.
        deaf.send([listing] * 300 + [wait])
        rig.client.objects()
        tap_and_report(rig, readers, scale(2, 50), report, lambda: 'A client that never reads')
    tap(readers, CARD)


def takes_a_call(reader):
    """The bus refuses every call to the daemon while a flood fills its queue."""
    try:
        reader.call('Beep', 1)
    except CallError as error:
        if 'full message queue' in str(error):
            return False
        raise
    return True


@pytest.mark.parametrize('wants_reply', [True, False], ids=['wanting replies', 'wanting none'])
def test_taps_arrive_while_a_client_floods_calls(rig, bus, doors, scale, report, wants_reply):
    victim = rig.add('flooded', 'lf1s')
    readers = doors()
    calls = [message(*call, wants_reply=wants_reply) for call in [
        (MANAGER, 'org.rfidd.Manager1', 'ListPorts'),
        (MANAGER, 'org.rfidd.Manager1', 'WaitForTag', GLib.Variant('(ua{sv})', (0, {}))),
        (MANAGER, 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects'),
        (victim.path, 'org.freedesktop.DBus.Introspectable', 'Introspect'),
        (victim.path, 'org.freedesktop.DBus.Properties', 'GetAll',
         GLib.Variant('(s)', ('org.rfidd.Reader1',))),
        (victim.path, 'org.rfidd.Reader1', 'NoSuchMethod'),
        (victim.path, 'org.rfidd.Reader1', 'Beep', GLib.Variant('(u)', (1,)))]]

    with RawClient(bus) as flooder, repeating(lambda: flooder.flood(calls * 20)):
        tap_and_report(rig, [*readers, victim], scale(2, 50), report,
                       lambda: f'{flooder.sent} calls, wanting {"replies" * wants_reply or "none"}')

    assert victim.sim.stats()['beep_ms'] > 0
    until(lambda: takes_a_call(victim), 'the bus to have room for a call')
