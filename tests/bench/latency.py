"""How soon a client hears of a tag: after the last byte on the wire, and after the tap."""
import itertools
import os
import random
import select
import signal
import statistics
import subprocess
import threading
import time
import tty

import pcsc
from rig import Listener, Rig, badge
from support.programs import RFIDCTL
from table import Figure, Row, compared, limited

LAST_BYTE_TAPS = {'rdm630': 300, 'lf1s': 120}
# The bytes of a reply after the ID's last one. The RDM630 sends its ID as text.
TAIL = {'rdm630': 3, 'lf1s': 2}
TAPS = 280
# Several readers of each kind take turns, so that no tap waits for the last tag's removal.
READERS = 4
LONGEST_PAUSE = 0.05


class Wiretap:
    """A port that passes a simulator's bytes on, and notes when it hands over each."""

    def __init__(self, rig, sim):
        self.sim, self.driver = sim, sim.driver
        self.bytes, self.times = bytearray(), []
        self.reader = os.open(sim.path, os.O_RDWR | os.O_NOCTTY)
        self.host, slave = os.openpty()
        self.path = os.ttyname(slave)
        for fd in self.reader, slave:
            tty.setraw(fd)
        stopped, stop = os.pipe()
        for fd in self.reader, self.host, slave, stopped:
            rig.callback(os.close, fd)
        thread = threading.Thread(target=self.relay, args=(stopped,))
        thread.start()
        rig.callback(thread.join)
        rig.callback(os.close, stop)

    def relay(self, stopped):
        while stopped not in (ready := select.select([self.reader, self.host, stopped], [], [])[0]):
            if self.host in ready:
                os.write(self.reader, os.read(self.host, 256))
            if self.reader in ready:
                data = os.read(self.reader, 256)
                self.bytes += data
                self.times += [time.monotonic()] * len(data)
                os.write(self.host, data)

    def end_of_first_reply(self, tag_id):
        sent = tag_id.encode() if self.driver == 'rdm630' else bytes.fromhex(tag_id)
        return self.times[self.bytes.index(sent) + len(sent) + TAIL[self.driver] - 1]


def take_turns(rig, sims, taps, longest_pause):
    """Yields (index of the simulator, ID, when placed, when heard). The even ones are rfidd's."""
    listener = Listener(rig)
    turns = itertools.islice(itertools.cycle(enumerate(sims)), 2 * taps)
    for number, (index, sim) in enumerate(turns):
        if index % 2 == 0 and number >= len(sims):
            listener.time_of('TagRemoved', badge(number - len(sims)))
        time.sleep(random.uniform(0, longest_pause))
        placed = time.monotonic()
        sim.place('em4100', badge(number))
        heard = listener.time_of('TagDetected', badge(number))
        sim.remove()
        yield index, badge(number), placed, heard


def start_both(rig, ports):
    rig.daemon({f'r{index}': port for index, port in enumerate(ports[::2])}, RemovalMs=50)
    rig.bare(ports[1::2])


def record_without_reading(rig):
    """Starts `rfidctl record`, and stops the process once the recording runs."""
    process = rig.enter_context(subprocess.Popen(
        [RFIDCTL, '--session', 'record', rig.directory / 'recording'], stderr=subprocess.PIPE,
        env=dict(os.environ, DBUS_SESSION_BUS_ADDRESS=rig.bus.address)))
    rig.callback(process.kill)
    assert process.stderr.readline().startswith(b'Warning')
    process.send_signal(signal.SIGSTOP)


def after_last_byte(driver, recorded=False):
    with Rig() as rig:
        ports = [Wiretap(rig, rig.simulate(name, driver)) for name in ('ours', 'bare')]
        start_both(rig, ports)
        if recorded:
            record_without_reading(rig)
        samples = [], []
        for index, tag_id, _, heard in take_turns(rig, [port.sim for port in ports],
                                                  LAST_BYTE_TAPS[driver], 0.01):
            samples[index].append(1000 * (heard - ports[index].end_of_first_reply(tag_id)))
    ours, bare = map(statistics.median, samples)
    our_p99, bare_p99 = (statistics.quantiles(each, n=100, method='inclusive')[-1]
                         for each in samples)
    what = f'Last byte to signal, `{driver}`' + ', with a stopped recorder' * recorded
    yield compared(what, '{:.2f} ms', ours, 'Bare program', bare, 1.5)
    yield limited(f'{what}, p99', Figure('{:.2f} ms', our_p99), 3, 'Under 3 ms',
                  Figure('Bare program: {:.2f} ms', bare_p99))


def last_byte():
    for driver in LAST_BYTE_TAPS:
        yield from after_last_byte(driver)
    yield from after_last_byte('rdm630', recorded=True)


def tap():
    with Rig() as rig:
        sims = [rig.simulate(f'r{index}', 'lf1s') for index in range(2 * READERS)]
        start_both(rig, sims)
        samples = [], []
        for index, _, placed, heard in take_turns(rig, sims, TAPS, LONGEST_PAUSE):
            samples[index % 2].append(1000 * (heard - placed))
    ours, bare = map(statistics.median, samples)
    what = 'EM4100 placed to signal, `lf1s`'
    yield compared(what, '{:.1f} ms', ours, 'Bare polling loop', bare, 1.15)
    peer = pcsc.measure('insertion')
    yield Row(f'{what}, beside PC/SC', Figure('{:.1f} ms', ours),
              Figure('`pcscd` with a polled virtual reader: {:.0f} ms', peer), peer / ours,
              'At least 8 times sooner', peer >= 8 * ours)
