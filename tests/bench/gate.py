"""rfid-gate with 100,000 badges and a million audit entries."""
import contextlib
import os
import random
import re
import select
import statistics
import subprocess
import time
from pathlib import Path

from rig import Rig
from support.gate import FakeDaemon, Gate
from support.programs import BUILD, PATIENCE
from table import Figure, Row, limited

BADGES, ENTRIES, DECISIONS, TAPS = 100_000, 1_000_000, 20_000, 400
TAP_SECONDS = 0.025
FILL_AUDIT = f'''
    WITH RECURSIVE each(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM each WHERE n < {ENTRIES})
    INSERT INTO entries SELECT NULL, ? + n * 10000000, 'tap', 'front', 'front', 'em4100',
        printf('%010X', n * 7919), 'Member ' || n, 'granted', 'ok', 'ok', '', '', '' FROM each'''


def write_list(path, numbers, name):
    path.write_text('Card Number,Name,From,Until,Doors,Schedule\n' + ''.join(
        f'{number},{name} {number},2020-01-01,2099-12-31,front,"00:00-12:00, 12:00-24:00"\n'
        for number in numbers))


def spread(seconds, name=''):
    ordered = sorted(each * 1000 for each in seconds)
    return Figure(name + 'p99 {:.2f} ms, median {:.2f} ms', ordered[len(ordered) * 99 // 100],
                  statistics.median(ordered))


def timed(action):
    start = time.monotonic()
    action()
    return time.monotonic() - start


def decisions(gate, ids):
    lines = subprocess.run([BUILD / 'tests' / 'gate' / 'decide', gate.state], env=gate.env,
                           input='\n'.join(ids), capture_output=True, text=True, check=True)
    reasons, times = zip(*map(str.split, lines.stdout.splitlines()))
    assert reasons == ('ok',) * len(ids)
    return spread(int(microseconds) / 1e6 for microseconds in times)


class Door:
    """A program that writes to a pipe, and the time until it has."""

    def __init__(self, rig):
        os.mkfifo(rig.directory / 'pipe')
        self.pipe = rig.enter_context(open(rig.directory / 'pipe', 'r+b', buffering=0))
        self.script = f'echo >{self.pipe.name}'

    def time(self, cause):
        def open_door():
            cause()
            assert select.select([self.pipe], [], [], PATIENCE)[0] and self.pipe.read(1)
        time.sleep(TAP_SECONDS)
        return timed(open_door)


def peak_megabytes(site, *args):
    """The command waits for its long output to be read, so its memory can be seen until the end."""
    peak = 0
    with site.spawn(*args) as process:
        while process.stdout.read(1 << 16):
            found = re.search(r'VmHWM:\s*(\d+)', Path(f'/proc/{process.pid}/status').read_text())
            peak = int(found[1]) if found else peak
    assert process.returncode == 0 and peak
    return peak * 1024 / 1e6


def lists(site, members):
    seconds = timed(lambda: site('import', members))
    yield limited(f'Gate: importing {BADGES:,} badges, audit included', Figure('{:.2f} s', seconds),
                  2, 'Under 2 s')

    first = timed(lambda: site('sync', members))
    count = 'SELECT count(*) AS entries FROM entries'
    before = site.sql('audit', count)[0]['entries']
    seconds = timed(lambda: site('sync', members))
    written = site.sql('audit', count)[0]['entries'] - before
    yield Row('Gate: an unchanged sync of them',
              Figure('{:.2f} s, {:.0f} audit entries', seconds, written),
              Figure('The first sync, which takes them over: {:.2f} s', first), None,
              'Under 1 s, no entries', seconds < 1 and not written)

    yield limited('Gate: peak memory of `list --json`',
                  Figure('{:.0f} MB', peak_megabytes(site, 'list', '--json')), 50, 'Under 50 MB')


def gate():
    chance = random.Random(1)
    numbers = chance.sample(range(1 << 32), BADGES)
    ids = [f'01{number:08X}' for number in chance.choices(numbers, k=DECISIONS)]
    with Rig() as rig:
        site, door, members = Gate(rig.directory, rig.bus), Door(rig), rig.directory / 'members.csv'
        del site.env['G_SLICE']
        site.configure(front={'Exec': f'/bin/sh -c "{door.script}"', 'Feedback': 'no'})
        site('log')
        site.sql('audit', FILL_AUDIT, int(time.time() * 1e6) - (ENTRIES + 1) * 10**7)
        write_list(members, numbers, 'Member')
        yield from lists(site, members)

        yield limited('Gate: a decision', decisions(site, ids), 1, 'p99 under 1 ms')

        daemon = rig.enter_context(contextlib.closing(FakeDaemon(rig.bus)))
        rig.callback(site.stop)
        site.start()
        alone = spread((door.time(lambda: subprocess.run(['/bin/sh', '-c', door.script]))
                        for _ in range(TAPS // 4)), 'The program alone: ')
        yield limited('Gate: signal to the running `Exec=` program',
                      spread(door.time(lambda: daemon.tap(each)) for each in ids[:TAPS]), 20,
                      'p99 under 20 ms', alone)

        times = []
        for name in ('Renamed', 'Member', 'Renamed'):
            write_list(members, numbers, name)
            with site.spawn('import', members) as importing:
                while importing.poll() is None:
                    times.append(door.time(lambda: daemon.tap(chance.choice(ids))))
            assert importing.returncode == 0
        yield limited('Gate: the same, while imports change every badge', spread(times), 20,
                      'p99 under 20 ms')
