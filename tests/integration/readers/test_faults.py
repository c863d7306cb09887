"""Ports and readers that fail, what clients are told, and the way back."""
import os
import re
import subprocess

import pytest

from support.bus import MANAGER
from support.programs import until
from support.rig import (ANNOUNCING, CARD, COMMANDED, HITAG1, MODELS, OTHER_CARD, REPEATING,
                         TELLING_REMOVAL, WITHOUT_OVERRIDE, present, tap, wait_chances, withdraw)
from support.scene import tag_path
from support.usage import usage


def test_a_missing_device_is_listed_as_absent_and_waited_for(rig, tmp_path):
    link = tmp_path / 'serial' / 'by-id' / 'port'
    reader = rig.add('front', 'lf1s', Device=link)
    rig.daemon.start()
    assert rig.ports() == [{'name': 'front', 'device': str(link), 'present': False,
                            'driver': 'lf1s', 'source': 'config'}]
    assert rig.reader_names() == []

    # As with /dev/serial/by-id, the directories come and go with the link.
    for _ in range(2):
        link.parent.mkdir(parents=True)
        link.symlink_to(reader.sim.path)
        reader.wait()
        tap([reader], CARD)
        link.unlink()
        link.parent.rmdir()
        link.parent.parent.rmdir()
        reader.sim.unplug()
        reader.wait_gone()
        reader.sim.plug()


def test_an_unplugged_reader_goes_and_the_daemon_idles(rig):
    readers = rig.add_each(COMMANDED, sees='hitag1')
    listened_to = rig.add_each(REPEATING + ANNOUNCING, RemovalMs=60000)
    rig.start()
    present(readers, HITAG1)
    present(listened_to, CARD)
    for reader in listened_to:
        reader.sim.unplug()
        reader.expect_removal(CARD, 'reader-lost')
        reader.wait_gone()
    calls = []
    for reader in readers:
        reader.sim.before(3, 'unplug', only='read')
        calls += [rig.client.begin(tag_path(reader.name, HITAG1.id), 'Dump') for _ in range(2)]

    assert [call.wait().error.name for call in calls] == ['ReaderLost'] * len(calls)
    for reader in readers:
        reader.expect_removal(HITAG1, 'reader-lost')
        reader.wait_gone()
    before = usage(rig.daemon.process).processor_seconds
    rig.client.refused(MANAGER, 'WaitForTag', 1000)
    assert usage(rig.daemon.process).processor_seconds - before < 0.05
    assert not [fd for fd in os.scandir(f'/proc/{rig.daemon.process.pid}/fd')
                if '/dev/pts' in os.readlink(fd) and int(fd.name) > 2]


def test_every_reader_comes_back_from_a_replug(rig):
    readers = rig.add_each(MODELS)
    rig.start()

    for reader in readers:
        reader.sim.unplug()
    for reader in readers:
        reader.wait_gone()
        reader.sim.plug()

    for reader in readers:
        reader.wait()
    tap(readers, CARD)


def test_a_port_that_another_program_holds_is_left_alone_until_it_is_free(rig):
    reader = rig.add('front', 'lf1s')
    with subprocess.Popen(['flock', '--no-fork', reader.sim.device, 'cat'], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, bufsize=0, process_group=0) as holder:
        holder.stdin.write(b'.')
        holder.stdout.read(1)
        rig.daemon.start()

        assert f'cat (pid {holder.pid})' in reader.wait_fault('busy')
        rig.client.refused(MANAGER, 'WaitForTag', 10000)
        assert reader.sim.stats()['bytes_received'] == 0
        assert rig.daemon.log.count('in use') == 1

    assert reader.wait()['Fault'] == ''
    tap([reader], CARD)


def test_the_daemon_keeps_other_programs_off_its_port(rig):
    reader = rig.add('front', 'id12')
    rig.start()
    assert subprocess.call(['flock', '--nonblock', reader.sim.device, 'true']) != 0
    rig.daemon.stop()
    assert subprocess.call(['flock', '--nonblock', reader.sim.device, 'true']) == 0


def test_a_forbidden_port_is_a_fault_until_it_is_allowed(rig):
    reader = rig.add('front', 'id12')
    os.chmod(reader.sim.device, 0)
    rig.daemon.start(wrapper=WITHOUT_OVERRIDE)

    assert re.search('group, usually (dialout|uucp)', reader.wait_fault('forbidden'))
    os.chmod(reader.sim.device, 0o600)

    reader.wait()
    tap([reader], CARD)


def test_what_is_not_a_serial_port_is_a_fault_and_is_not_written_to(rig, tmp_path):
    (tmp_path / 'file').write_text('precious')
    (tmp_path / 'folder').mkdir()
    os.mkfifo(tmp_path / 'fifo')
    devices = [tmp_path / 'file', tmp_path / 'folder', tmp_path / 'fifo', os.devnull]
    rig.daemon.config.write_text(''.join(f'[reader r{n}]\nDevice={device}\n'
                                         for n, device in enumerate(devices)))
    rig.start()

    for n, device in enumerate(devices):
        told = rig.client.wait_reader(f'r{n}', State='fault', FaultCode='not-serial')
        assert str(device) in told['Fault'] and 'rfidctl ports' in told['Fault']
    assert (tmp_path / 'file').read_text() == 'precious'


def test_a_reader_without_cts_is_a_fault_of_that_reader_alone(rig):
    good = rig.add('good', 'lf1s')
    stuck = [rig.add('no-cts', 'rwd-qt'), rig.add('unknown', 'rwd-qt', Driver='auto')]
    for reader in stuck:
        reader.sim.fault('no-cts', True)
    rig.daemon.start()
    good.wait()

    tap([good], CARD)
    for reader in stuck:
        assert 'CTS' in reader.wait_fault('no-answer')
    tap([good], CARD)
    rig.daemon.stop()

    # With flow control on and bytes unsent, a real port's close() would wait for 30 s.
    for reader in stuck:
        assert not reader.sim.wait_stats(lambda stats: not stats['open'])['crtscts']


def test_a_mute_reader_is_a_fault_and_is_reopened_until_it_answers(rig):
    readers = rig.add_each(COMMANDED)
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.sim.fault('silence', True)
    for reader in readers:
        reader.expect_removal(CARD, 'fault')
        assert 'answer' in reader.wait_fault('no-answer')
        reader.sim.wait_stats(lambda stats: stats['opens'] >= 2)
        reader.sim.fault('silence', False)

    for reader in readers:
        reader.expect_arrival(CARD, initial=True)
        assert reader.wait()['FaultCode'] == ''
    withdraw(readers, CARD)
    tap(readers, CARD, initial=False)


def test_an_antenna_fault_is_reported_until_it_is_mended(rig):
    reader = rig.add('front', 'rwd-qt')
    rig.start()
    present([reader], CARD)

    reader.sim.fault('antenna', True)
    assert 'antenna' in reader.wait_fault('antenna')
    reader.expect_removal(CARD, 'fault')
    reader.sim.fault('antenna', False)

    reader.expect_arrival(CARD, initial=True)
    reader.wait()


@pytest.mark.parametrize('fault', ['late', 'drop', 'ignore'])
def test_one_bad_exchange_is_no_event(rig, fault):
    readers = rig.add_each(['lf1s', 'rwd-qt'])
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.sim.fault(fault, 1)
    wait_chances(readers)

    withdraw(readers, CARD)
    tap(readers, OTHER_CARD)


def test_a_reader_that_loses_power_for_a_moment_carries_on(rig):
    readers = rig.add_each(TELLING_REMOVAL)
    rig.start()

    for reader in readers:
        reader.sim.restart()

    tap(readers, CARD)
    tap(readers, OTHER_CARD)


def test_a_disabled_reader_that_loses_power_has_its_field_turned_off_again(rig):
    lf1s, tagtracer = readers = rig.add_each(['lf1s', 'tagtracer'])
    rig.start()

    def fields_are_off():
        return not lf1s.sim.stats()['antenna'] and not tagtracer.sim.stats()['field']
    for reader in readers:
        reader.call('SetEnabled', False)
    until(fields_are_off, 'the fields to go off')

    for reader in readers:
        reader.sim.place(*CARD)
        reader.sim.restart()

    until(fields_are_off, 'the fields to go off again')
    for reader in readers:
        reader.expect_nothing_so_far()
