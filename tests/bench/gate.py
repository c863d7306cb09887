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

from rig import Rig, Row
from support.gate import FakeDaemon, Gate
from support.programs import BUILD, PATIENCE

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


def spread(seconds):
    ordered = sorted(each * 1000 for each in seconds)
    p99 = ordered[len(ordered) * 99 // 100]
    return f'{statistics.median(ordered):.2f} ms, p99 {p99:.2f}, longest {ordered[-1]:.1f}', p99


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
    yield Row(f'Gate: importing {BADGES:,} badges, audit included', f'{seconds:.2f} s', '',
              'Under 2 s', seconds < 2)

    first = timed(lambda: site('sync', members))
    count = 'SELECT count(*) AS entries FROM entries'
    before = site.sql('audit', count)[0]['entries']
    seconds = timed(lambda: site('sync', members))
    written = site.sql('audit', count)[0]['entries'] - before
    yield Row('Gate: an unchanged sync of them', f'{seconds:.2f} s, {written} audit entries',
              f'The first sync, which takes them over: {first:.2f} s', 'Under 1 s, no entries',
              seconds < 1 and not written)

    megabytes = peak_megabytes(site, 'list', '--json')
    yield Row('Gate: peak memory of `list --json`', f'{megabytes:.0f} MB', '', 'Under 50 MB',
              megabytes < 50)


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

        text, p99 = decisions(site, ids)
        yield Row('Gate: a decision', text, '', 'p99 under 1 ms', p99 < 1)

        daemon = rig.enter_context(contextlib.closing(FakeDaemon(rig.bus)))
        rig.callback(site.stop)
        site.start()
        alone, _ = spread(door.time(lambda: subprocess.run(['/bin/sh', '-c', door.script]))
                          for _ in range(TAPS // 4))
        text, p99 = spread(door.time(lambda: daemon.tap(each)) for each in ids[:TAPS])
        yield Row('Gate: signal to the running `Exec=` program', text,
                  f'The program alone: {alone}', 'p99 under 20 ms', p99 < 20)

        times = []
        for name in ('Renamed', 'Member', 'Renamed'):
            write_list(members, numbers, name)
            with site.spawn('import', members) as importing:
                while importing.poll() is None:
                    times.append(door.time(lambda: daemon.tap(chance.choice(ids))))
            assert importing.returncode == 0
        text, p99 = spread(times)
        yield Row('Gate: the same, while imports change every badge', text, '', 'p99 under 20 ms',
                  p99 < 20)
