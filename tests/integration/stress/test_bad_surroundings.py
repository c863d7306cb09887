"""The bus goes away, or the state cannot be written or read."""
import os
import subprocess
from pathlib import Path

import pytest

from support.bus import MANAGER
from support.programs import PATIENCE
from support.rig import CARD, WITHOUT_OVERRIDE, present, tap

DAMAGE = {
    'empty': lambda good: b'',
    'binary': lambda good: bytes(range(256)),
    'zeroed': lambda good: bytes(len(good)),
    'cut in a line': lambda good: good[:good.index(b'Device') + 3],
    'cut after a line': lambda good: good[:good.index(b'Device')],
    'newer': lambda good: good.replace(b'Version=1', b'Version=2'),
    'unknown driver': lambda good: good.replace(b'=lf1s', b'=lf2s'),
    'unknown type': lambda good: good.replace(b'hitag1', b'hitag9'),
    'unclear switch': lambda good: good.replace(b'Disabled=true', b'Disabled=tru'),
    'unknown key': lambda good: good.replace(b'AdoptedDriver', b'AdoptedDr1ver'),
}


def adopt(rig, reader):
    return rig.client.begin(MANAGER, 'AddReader', reader.sim.path, reader.model,
                            name=reader.name).wait()


def three_readers(rig):
    """One that is configured, one to adopt while all is well, and one to adopt afterwards."""
    return rig.add('door', 'lf1s'), rig.simulate('old', 'lf1s'), rig.simulate('new', 'id12')


def assert_nothing_is_stored(rig, door, old, new, cause):
    """Adoption is not half made, while a door can still be shut off."""
    def refused(*call):
        error = rig.client.refused(*call)
        assert error.name == 'Failed' and cause in error.message, error
        assert str(rig.daemon.state) in error.message
        return error.message
    before = rig.ports()
    refused(MANAGER, 'AddReader', new.sim.path, new.model)
    refused(MANAGER, 'RemoveReader', old.name)
    assert rig.ports() == before and new.sim.stats()['opens'] == 0
    old.wait()
    tap([old], CARD)
    assert old.sim.stats()['opens'] == 1

    present([door], CARD)
    assert 'until rfidd stops' in refused(door.path, 'SetEnabled', False)
    door.expect_removal(CARD, 'disabled')
    door.wait(State='disabled')
    assert 'until rfidd stops' in refused(old.path, 'SetTagTypes', ['hitag1'])
    assert old.wait()['TagTypes'] == ['hitag1']


def test_when_the_bus_goes_the_daemon_hands_its_readers_back_and_fails(rig, bus):
    tagtracer, lf1s = rig.add_each(['tagtracer', 'lf1s'])
    rig.start()
    present([lf1s], CARD)
    rig.client.begin(MANAGER, 'WaitForTag', 0, fresh=True)
    tagtracer.call('SetEnabled', False)
    tagtracer.sim.wait_stats(lambda stats: not stats['field'])

    bus.process.kill()

    # A status of 1 makes systemd start it again.
    process, rig.daemon.process = rig.daemon.process, None
    try:
        assert process.wait(PATIENCE) == 1
    finally:
        process.kill()
    assert 'The connection to D-Bus was lost' in rig.daemon.log
    assert 'Sanitizer' not in rig.daemon.log and 'runtime error' not in rig.daemon.log
    tagtracer.sim.wait_stats(lambda stats: stats['mode'] == 'auto' and not stats['open'])


def test_a_read_only_state_directory_loses_nothing_and_stops_no_reader(rig):
    door, old, new = three_readers(rig)
    rig.start(wrapper=WITHOUT_OVERRIDE)
    adopt(rig, old).result()
    stored = (rig.daemon.state / 'readers.state').read_bytes()

    rig.daemon.state.chmod(0o500)
    try:
        assert_nothing_is_stored(rig, door, old, new, 'Permission denied')
    finally:
        rig.daemon.state.chmod(0o700)

    assert (rig.daemon.state / 'readers.state').read_bytes() == stored
    adopt(rig, new).result()
    rig.daemon.restart()
    assert rig.reader_names() == ['door', 'new', 'old']


def test_a_full_disk_loses_nothing_and_stops_no_reader(rig):
    state = rig.daemon.state
    state.mkdir()
    on_a_small_disk = ['unshare', '--map-root-user', '--mount', 'sh', '-c',
                       'mount -t tmpfs -o size=64k small "$0" && exec "$@"', state]
    if subprocess.run([*on_a_small_disk, 'true'], capture_output=True).returncode:
        pytest.skip('a small disk needs a user namespace, which this system does not allow')
    door, old, new = three_readers(rig)
    rig.start(wrapper=on_a_small_disk)
    disk = Path(f'/proc/{rig.daemon.process.pid}/root{state}')
    adopt(rig, old).result()
    stored = (disk / 'readers.state').read_bytes()

    with pytest.raises(OSError, match='No space'):
        (disk / 'filler').write_bytes(bytes(1 << 17))
    assert_nothing_is_stored(rig, door, old, new, 'No space')

    assert (disk / 'readers.state').read_bytes() == stored
    assert sorted(os.listdir(disk)) == ['filler', 'readers.state']
    (disk / 'filler').unlink()
    adopt(rig, new).result()


def test_a_damaged_state_file_is_reported_and_never_overwritten(rig, scale):
    door, old, new = three_readers(rig)
    state = rig.daemon.state / 'readers.state'
    rig.start()
    adopt(rig, old).result()
    old.wait()
    old.call('SetTagTypes', ['hitag1'])
    old.call('SetEnabled', False)
    rig.daemon.stop()
    good = state.read_bytes()

    unnoticed = []
    for kind, damage in list(DAMAGE.items())[::scale(3, 1)]:
        state.write_bytes(damage(good))
        rig.daemon.log_file.unlink()
        rig.start()
        reported = str(state) in rig.daemon.log
        error = adopt(rig, new).error
        present([door], CARD)
        rig.daemon.stop()
        door.expect_removal(CARD, 'reader-lost')
        door.sim.remove()
        if not (reported and error and str(state) in error.message
                and state.read_bytes() == damage(good)):
            unnoticed.append(kind)

    assert unnoticed == []
