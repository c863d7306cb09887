"""Many readers and clients at once, beside the same at a tenth of the size."""
import collections
import contextlib
import time

from rig import Rig, badge, megabytes, parse_heard, processor_seconds
from support.programs import until
from table import Figure, Row, compared

Size = collections.namedtuple('Size', 'readers clients taps_a_second')
Outcome = collections.namedtuple('Outcome', 'events faulty_clients rate seconds megabytes')
FULL, TENTH = Size(64, 100, 100), Size(6, 10, 10)
# One that is polled, one that repeats a tag and one that announces it once.
DRIVERS = ('lf1s', 'rdm6300', 'id12')
SECONDS = 10


def tap_in_turn(sims, rate):
    """Each tag stays for half of its reader's turn, even where we are catching up after a delay.

    Returns the rate that was reached.
    """
    taps, stay = rate * SECONDS, len(sims) // 2
    start, placed = time.monotonic(), []
    for number in range(taps + stay):
        time.sleep(max(0, start + number / rate - time.monotonic()))
        if number < taps:
            sims[number % len(sims)].place('em4100', badge(number))
            placed.append(time.monotonic())
        if number >= stay:
            time.sleep(max(0, placed[number - stay] + 0.9 * stay / rate - time.monotonic()))
            sims[(number - stay) % len(sims)].remove()
    return (taps + stay - 1) / (time.monotonic() - start)


def count_faulty_clients(lines, size):
    """A client must hear each reader's taps in order, paired, and all as the first client does."""
    heard = [[] for _ in range(size.clients)]
    for event in map(parse_heard, lines):
        heard[event.client].append((event.signal, event.id))
    taps = range(size.taps_a_second * SECONDS)
    expected = [(signal, badge(number)) for reader in range(size.readers)
                for number in taps[reader::size.readers]
                for signal in ('TagDetected', 'TagRemoved')]
    reader_of = {badge(number): number % size.readers for number in taps}
    return sum(events != heard[0]
               or sorted(events, key=lambda event: reader_of.get(event[1], -1)) != expected
               for events in heard)


def run(size):
    events = 2 * size.taps_a_second * SECONDS * size.clients
    with Rig() as rig:
        sims = [rig.simulate(f'r{index}', DRIVERS[index % len(DRIVERS)])
                for index in range(size.readers)]
        pid = rig.daemon({f'r{index}': sim for index, sim in enumerate(sims)})
        record = rig.directory / 'heard'
        # Real readers need no processor, so the clients must not take it from the simulated ones.
        rig.program('listener', str(size.clients), wrapper=['nice'],
                    output=rig.enter_context(record.open('w')))
        until(record.read_text, 'the clients')

        before = processor_seconds(pid)
        rate = tap_in_turn(sims, size.taps_a_second)
        seconds, memory = processor_seconds(pid) - before, megabytes(pid, 'RssAnon')
        with contextlib.suppress(AssertionError):
            until(lambda: time.sleep(0.5) or record.read_bytes().count(b'\n') > events, 'the rest')
        lines = record.read_text().splitlines()[1:]
    return Outcome(len(lines), count_faulty_clients(lines, size), rate, seconds, memory)


def load():
    tenth, full = run(TENTH), run(FULL)
    scale = FULL.readers / TENTH.readers
    smaller = f'{TENTH.readers} readers and {TENTH.clients} clients'
    events = '{:,.0f} events at {:.0f} taps a second, {:.0f} clients with a gap or disorder'
    yield Row(f'Load: {FULL.readers} readers and {FULL.clients} clients',
              Figure(events, full.events, full.rate, full.faulty_clients),
              Figure(f'{smaller}: {events}', tenth.events, tenth.rate, tenth.faulty_clients), None,
              f'None lost or out of order at {FULL.taps_a_second} taps a second',
              full.faulty_clients + tenth.faulty_clients == 0
              and round(full.rate) >= FULL.taps_a_second, strict=True)
    yield compared('Load: processor', '{:.1%} of a core', full.seconds / SECONDS, smaller,
                   tenth.seconds / SECONDS, scale)
    yield compared('Load: private memory', '{:.1f} MB', full.megabytes, smaller, tenth.megabytes,
                   scale)
