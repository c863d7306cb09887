"""ListPorts, AddReader, RemoveReader and the state file, on ports that udev does not know."""
import os
import stat

from support.bus import MANAGER, reader_path
from support.rig import CARD, present, tap


def adopt(rig, reader, driver=None, **options):
    return rig.client.call(MANAGER, 'AddReader', reader.sim.path, driver or reader.model, **options)


def test_with_nothing_named_there_is_no_reader_and_no_state(rig):
    rig.start()
    assert (rig.ports(), rig.reader_names()) == ([], [])
    rig.daemon.stop()
    assert not (rig.daemon.state / 'readers.state').exists()


def test_adopted_readers_work_and_are_remembered(rig):
    first, named = rig.simulate('reader0', 'lf1s'), rig.simulate('desk.1', 'tagtracer')
    second = rig.simulate('reader1', 'id12')
    readers = [first, named, second]
    rig.start()

    paths = [adopt(rig, first, 'auto'), adopt(rig, named, name='desk.1'), adopt(rig, second)]

    assert paths == [reader.path for reader in readers]
    state = rig.daemon.state / 'readers.state'
    assert 'Version=1' in state.read_text().splitlines()
    assert stat.S_IMODE(state.stat().st_mode) == 0o600
    assert list(rig.daemon.state.iterdir()) == [state]
    rig.restart()
    assert [reader.wait()['Driver'] for reader in readers] == ['lf1s', 'tagtracer', 'id12']
    tap(readers, CARD)
    assert rig.port(name='reader0') == {'name': 'reader0', 'device': first.sim.path,
                                        'present': True, 'driver': 'auto', 'source': 'adopted',
                                        'reader': first.path}


def test_what_add_reader_has_answered_survives_a_kill(rig):
    reader = rig.simulate('reader0', 'id12')
    rig.start()

    adopt(rig, reader)
    rig.daemon.process.kill()
    rig.daemon.process.wait()

    reader.client.begin_raw('/', 'org.freedesktop.DBus.Peer', 'Ping', None).wait()
    rig.start()
    assert reader.wait()['Device'] == reader.sim.path


def test_adopting_again_changes_name_and_driver_by_whichever_path(rig):
    reader = rig.simulate('desk', 'rdm6300')
    rig.start()
    assert adopt(rig, reader, 'id12') == adopt(rig, reader, 'id12') == reader_path('reader0')

    assert rig.client.call(MANAGER, 'AddReader', reader.sim.device, 'rdm6300',
                           name='desk') == reader.path

    reader.wait(State='ready', Driver='rdm6300')
    assert rig.reader_names() == [port['name'] for port in rig.ports()] == ['desk']
    tap([reader], CARD)


def test_a_forgotten_reader_is_closed_and_stays_forgotten(rig):
    here, away = rig.simulate('reader0', 'lf1s'), rig.simulate('reader1', 'id12')
    rig.start()
    for reader in here, away:
        adopt(rig, reader)
        reader.wait()
    present([here], CARD)
    away.sim.unplug()
    away.wait_gone()
    assert 'reader' not in rig.port(name='reader1', present=False)

    for reader in here, away:
        rig.client.call(MANAGER, 'RemoveReader', reader.name)

    here.expect_removal(CARD, 'reader-lost')
    here.sim.wait_stats(lambda stats: not stats['open'])
    away.sim.plug()
    assert (rig.ports(), rig.reader_names()) == ([], [])
    rig.restart()
    assert (rig.ports(), rig.reader_names()) == ([], [])
    assert adopt(rig, away) == reader_path('reader0')


def test_the_configuration_wins_over_adoption(rig):
    reader = rig.simulate('front', 'lf1s')
    rig.start()
    adopt(rig, reader, 'auto', name='adopted')
    rig.configure(reader)
    rig.restart()

    assert adopt(rig, reader, 'tagtracer', name='other') == reader.path
    error = rig.client.refused(MANAGER, 'RemoveReader', 'front')

    assert error.name == 'Failed' and 'configuration' in error.message
    assert rig.reader_names() == ['front']
    assert rig.port(device=reader.sim.path).items() >= {'source': 'config',
                                                        'driver': 'lf1s'}.items()


def test_wrong_arguments_are_refused_with_the_cause_and_change_nothing(rig, tmp_path):
    rig.add('front', 'id12')
    spare = rig.simulate('spare', 'lf1s').sim
    (tmp_path / 'file').write_text('text')
    os.mkfifo(tmp_path / 'fifo')
    rig.start()

    for device, driver, options, named in [
        ('ttyUSB0', 'auto', {}, 'absolute'), ('', 'auto', {}, 'absolute'),
        (f'{tmp_path}/absent', 'auto', {}, 'absent'), (f'{tmp_path}/file', 'auto', {}, 'serial'),
        (f'{tmp_path}/fifo', 'auto', {}, 'serial'), (str(tmp_path), 'auto', {}, 'serial'),
        (spare.path, 'lf2s', {}, 'lf1s'), (spare.path, '', {}, 'lf1s'),
        (spare.path, 'auto', {'name': ''}, '64'), (spare.path, 'auto', {'name': 'x' * 65}, '64'),
        (spare.path, 'auto', {'name': 'a b'}, 'letters'),
        (spare.path, 'auto', {'name': 'a]\n[b'}, 'letters'),
        (spare.path, 'auto', {'name': 'Tür'}, 'letters'),
        (spare.path, 'auto', {'name': 'front'}, 'front'),
        (spare.path, 'auto', {'name': 1}, 'name'), (spare.path, 'auto', {'nom': 'a'}, 'nom'),
    ]:
        error = rig.client.refused(MANAGER, 'AddReader', device, driver, **options)
        assert error.name == 'InvalidArgs' and named in error.message, (device, driver, options)
    error = rig.client.refused(MANAGER, 'RemoveReader', 'nobody')

    assert error.name == 'InvalidArgs' and 'nobody' in error.message
    assert [port['name'] for port in rig.ports()] == ['front']
    assert spare.stats()['opens'] == 0


def test_odd_paths_and_the_longest_name_survive_the_state_file(rig, tmp_path):
    reader = rig.simulate('_.-' + 'x' * 61, 'id12')
    link = tmp_path / 'Tür #1; [a]=\\n\nDisabled=true '
    link.symlink_to(reader.sim.device)
    rig.start()

    rig.client.call(MANAGER, 'AddReader', str(link), 'id12', name=reader.name)
    rig.restart()

    assert reader.wait()['Device'] == str(link)
