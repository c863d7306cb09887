"""The PN532 beside libnfc, each on the same simulator: a whole NTAG216, a tap, and idling."""
import contextlib
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

from gi.repository import GLib

from idle import cost, idle_rows
from rig import Listener, Rig
from support.bus import Client
from support.commands import Rfidctl
from support.daemon import environment
from support.nfc import NTAG, NTAG216, frame, libnfc, libnfc_environment
from support.scene import present
from support.serial_host import Host
from table import Figure, compared

REPEATS = 15
TAPS = 60
BYTE_SECONDS = 10 / 115200
# The most pages that fit in a frame of normal length.
FRAME_PAGES = 62
ACK_BYTES = 6
NO_OPTIONS = GLib.Variant('(a{sv})', [{}])


def wire_seconds(sim):
    """Plays the fewest commands that read a selected tag, and counts the bytes both ways."""
    total, data = 0, b''
    with contextlib.closing(Host(sim, 115200)) as host:
        host.send(bytes(10) + frame(b'\xD4\x14\x01'))
        host.read(ACK_BYTES + 9)
        host.send(frame(b'\xD4\x4A\x01\x00'))
        host.read(ACK_BYTES + 22)
        for first in range(0, NTAG216, FRAME_PAGES):
            count = min(FRAME_PAGES, NTAG216 - first)
            command = frame(bytes([0xD4, 0x42, 0x3A, first, first + count - 1]))
            host.send(command)
            reply = host.read(ACK_BYTES + 10 + 4 * count)
            total, data = total + len(command) + len(reply), data + reply[-2 - 4 * count:-2]
    assert data[:-8] == sim.peek(*NTAG)[:-8]
    return total * BYTE_SECONDS


def median_seconds(action):
    samples = []
    for _ in range(REPEATS):
        time.sleep(random.uniform(0.1, 0.2))
        start = time.monotonic()
        action()
        samples.append(time.monotonic() - start)
    return statistics.median(samples)


def whole_tag():
    with Rig() as rig:
        sim = rig.simulate('bench', 'pn532')
        sim.place(*NTAG, pages=NTAG216)
        sim.poke(*NTAG, 4, random.randbytes(888))
        wire = wire_seconds(sim)
        files = [rig.directory / name for name in ('theirs.mfd', 'ours.mfd')]
        theirs = median_seconds(lambda: libnfc(sim, 'nfc-mfultralight', 'r', files[0]))

        rig.daemon({'bench': sim})
        client = rig.enter_context(contextlib.closing(Client(rig.bus.address)))
        path = present(client, 'bench', sim, NTAG)
        # Python takes milliseconds to unpack a dump, so the reply is left packed.
        call = median_seconds(lambda: client.connection.call_sync(
            'org.rfidd', path, 'org.rfidd.Memory1', 'Dump', NO_OPTIONS, None, 0, -1, None))
        rfidctl = Rfidctl(environment(rig.bus), rig.directory)
        command = median_seconds(lambda: rfidctl('dump', files[1]))
        assert files[0].read_bytes() == files[1].read_bytes()
    yield compared('Read a whole NTAG216, `Dump`', '{:.3f} s', call, 'Wire time', wire, 1.2)
    yield compared('Read a whole NTAG216, `rfidctl dump`', '{:.3f} s', command,
                   '`nfc-mfultralight`', theirs, 0.5)


def start_libnfc(rig, sim):
    sim.set('while-busy', 'abort')  # libnfc polls again without an abort.
    process = rig.enter_context(subprocess.Popen(
        [sys.executable, Path(__file__).with_name('libnfc_loop.py')], stdout=subprocess.PIPE,
        bufsize=0, env=libnfc_environment(sim)))
    rig.callback(process.terminate)
    return process


def tap_seconds(sim, listener):
    samples = []
    for number in range(TAPS):
        uid = f'04{number:012X}'
        time.sleep(random.uniform(0.05, 0.15))
        placed = time.monotonic()
        sim.place('ntag', uid)
        samples.append(listener.time_of('TagDetected', uid) - placed)
        sim.remove()
        listener.time_of('TagRemoved', uid)
    return statistics.median(samples)


def tap():
    with Rig() as rig:
        sims = [rig.simulate(name, 'pn532') for name in ('ours', 'theirs')]
        rig.daemon({'bench': sims[0]})
        ours = tap_seconds(sims[0], Listener(rig))
        theirs = tap_seconds(sims[1], Listener(rig, start_libnfc(rig, sims[1])))
    yield compared('NTAG213 placed to signal, `pn532`', '{:.0f} ms', 1000 * ours,
                   'libnfc polling loop', 1000 * theirs)


def idle():
    def daemon(rig, *tag):
        sim = rig.simulate('r0', 'pn532')
        if tag:
            sim.place(*tag)
        return rig.daemon({'r0': sim})

    share, _, _ = cost(lambda rig: start_libnfc(rig, rig.simulate('theirs', 'pn532')).pid)
    yield from idle_rows('`pn532`', daemon, Figure('libnfc polling loop: {:.2%} of a core', share))
    yield from idle_rows('`pn532` with a tag resting on it', lambda rig: daemon(rig, *NTAG))


def pn532():
    for measure in whole_tag, tap, idle:
        yield from measure()
