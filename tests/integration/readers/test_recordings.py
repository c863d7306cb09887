"""Replays each file of tests/recordings/ to the daemon. docs/recordings.md describes its fields."""
import contextlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

from support.rig import Reader, Tag
from support.scene import section
from support.sim import Sim

RECORDINGS = sorted((Path(__file__).parents[2] / 'recordings').glob('*.txt'))


def fields_of(path):
    fields = defaultdict(list)
    for name, value in re.findall(r'^([a-z][\w -]*):(.*)$', path.read_text(), re.MULTILINE):
        fields[name].append(value.strip())
    return fields


def drivers_of(path):
    fields = fields_of(path)
    return (fields['drivers'] or fields['driver'])[0].split()


def check(reader, path, driver):
    fields = fields_of(path)
    lines = [line.split(' ', 1) for line in fields[f'expect {driver}'] or fields['expect']]
    assert {kind for kind, _ in lines} <= {'tag', 'driver', 'fault'}
    expected = dict(lines)
    end = float(re.findall(r'^[\d.]+', path.read_text(), re.MULTILINE)[-1])

    reader.sim.wait_event('end', timeout=2 * end + 30)
    if 'fault' in expected:
        code, _, words = expected['fault'].partition(' ')
        assert words in reader.wait_fault(code)
    else:
        reader.wait()
    if 'driver' in expected:
        reader.wait(Driver=expected['driver'], State='fault' if 'fault' in expected else 'ready')
    for kind, value in lines:
        if kind == 'tag':
            while (signal := reader.next_signal()).name == 'TagRemoved':
                pass
            assert Tag(*signal.args[1:3]) == Tag(*value.split())
    reader.client.objects()
    assert {signal.name for signal in reader.signals()[reader.taken:]} <= {'TagRemoved'}


@pytest.mark.parametrize('path', RECORDINGS, ids=lambda path: path.name)
def test_each_says_where_it_is_from(path):
    assert re.match('(hardware|published|simulator), .', fields_of(path)['source'][0])


def test_each_gives_its_tags_or_its_fault(daemon, client, tmp_path):
    """They play at once to one daemon, as each takes seconds and next to no processor time."""
    with contextlib.ExitStack() as stack:
        plays = []
        for path in RECORDINGS:
            for driver in drivers_of(path):
                sim = stack.enter_context(Sim('replay', recording=path))
                plays.append((Reader(client, f'{path.stem}.{driver}', sim), path, driver))
        daemon.config.write_text(''.join(section(reader.name, reader.sim, Driver=driver)
                                         for reader, _, driver in plays))
        daemon.start()
        stack.callback(daemon.stop)

        failures = []
        for reader, path, driver in plays:
            try:
                check(reader, path, driver)
            except AssertionError as error:
                failures.append(f'{path.name} with {driver}: {error}')
        assert not failures, '\n'.join(failures)
