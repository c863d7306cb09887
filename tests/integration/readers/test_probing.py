"""No driver harms a reader of another kind, and `auto` tells them apart."""
import subprocess

import pytest

from support.bus import MANAGER
from support.programs import until
from support.rig import (ANNOUNCING, CARD, COMMANDED, EM4X50, HITAG1, HITAG2, HITAG_S, MODELS,
                         OTHER_CARD, REPEATING, present, tap, withdraw)
from support.serial_host import Host, frame

VICTIM = {'lf1s': HITAG_S, 'tagtracer': EM4X50, 'rwd-qt': HITAG1}
# The readings of the manuals under which stray bytes do most.
GULLIBLE = {'tagtracer': {'wake-runs': True, 'default-login': True},
            'rwd-qt': {'window-ms': 1000}, 'lf1s': {'frame-timeout-ms': 0}}


class Watched:
    """A reader with a writable tag on it, and what both held at first."""

    def __init__(self, rig, name, model, **keys):
        self.tag = VICTIM[model]
        self.reader = rig.add(name, model, self.tag.type, GULLIBLE[model], **keys)
        # A fresh port echoes from its open until it is set up, which no program can prevent.
        subprocess.run(['stty', '-F', self.reader.sim.device, '-echo'], check=True)
        self.reader.sim.place(*self.tag)
        self.before = self.contents()
        self.opens = self.reader.sim.stats()['opens']

    def contents(self):
        sim = self.reader.sim
        return sim.peek(*self.tag), sim.eeprom() if sim.driver == 'rwd-qt' else None

    def assert_unharmed(self):
        stats = self.reader.sim.stats()
        assert self.contents() == self.before, self.reader.name
        assert stats['eeprom_writes'] == stats['tags'][0]['write_attempts'] == 0, self.reader.name


@pytest.mark.parametrize('model', COMMANDED)
def test_no_driver_changes_the_eeprom_or_a_tag(rig, model):
    watched = {driver: Watched(rig, driver, model, Driver=driver) for driver in (*MODELS, 'auto')}
    rig.daemon.start()

    for driver, each in watched.items():
        if driver in (model, 'auto'):
            assert each.reader.wait()['Driver'] == model
            each.reader.expect_arrival(each.tag, initial=True)
        elif driver in COMMANDED:
            # The bytes that the driver provokes may show which reader it is.
            assert each.reader.wait(State='fault')['FaultCode'] in ('no-answer', 'wrong-driver')
            each.reader.sim.wait_stats(lambda stats: stats['opens'] > each.opens + 1)
    rig.daemon.stop()

    for driver, each in watched.items():
        each.assert_unharmed()
        if driver in REPEATING + ANNOUNCING:
            assert each.reader.sim.stats()['bytes_received'] == 0
            assert each.reader.signals() == []


@pytest.mark.parametrize('model', ['tagtracer', 'rwd-qt'])
def test_a_station_number_that_is_another_readers_write_command_is_not_sent_to_it(rig, model):
    # The last four make the frame's checksum such a command.
    stations = [*b'PvFWwL', *(0x59 ^ letter for letter in b'PvFW')]
    watched = [Watched(rig, f'station{station}', model, Driver='lf1s', Station=station)
               for station in stations]
    rig.daemon.start()

    for each in watched:
        assert f'Driver={model}' in each.reader.wait_fault('wrong-driver')
    rig.daemon.stop()

    for each in watched:
        each.assert_unharmed()


def tap_shows_wrong_driver(reader):
    if reader.client.properties(reader.path)['FaultCode'] == 'wrong-driver':
        return True
    reader.sim.place(*CARD)


def test_no_driver_takes_a_read_only_reader_for_its_own(rig):
    readers = [rig.add(f'{driver}-on-{model}', model, Driver=driver)
               for driver in COMMANDED for model in ('rdm6300', 'parallax', *ANNOUNCING)]
    rig.daemon.start()
    for reader in readers:
        reader.sim.wait_stats(lambda stats: stats['open'])
        reader.sim.place(*CARD)

    for reader in readers:
        if reader.model == 'parallax':
            assert 'lower baud rate' in reader.wait_fault('unknown-format')
        else:
            # A frame is lost if it arrives just as the port is reopened.
            until(lambda: tap_shows_wrong_driver(reader), f'wrong-driver on {reader.name}')
            assert f'Driver={reader.model[:6]}' in reader.wait_fault('wrong-driver')
        reader.expect_nothing_so_far()


def test_auto_finds_a_read_only_reader_at_its_first_tag_and_reports_that_tag(rig):
    readers = rig.add_each(('rdm6300', *ANNOUNCING), Driver='auto')
    parallax = rig.add('parallax', 'parallax', Driver='auto')
    parallax.sim.place(*CARD)
    rig.daemon.start()
    for reader in readers:
        assert 'tag' in reader.wait_fault('no-answer')
        assert reader.wait(Driver='auto')['Capabilities'] == []

    present(readers, CARD, initial=False)

    assert [reader.wait()['Driver'] for reader in readers] == ['rdm6300', *ANNOUNCING]
    assert readers[0].wait()['Capabilities'] == ['presence']
    withdraw(readers, CARD)
    tap(readers, OTHER_CARD)
    assert 'parallax' in parallax.wait_fault('unknown-format')
    parallax.expect_nothing_so_far()


def test_auto_asks_anew_when_another_reader_is_on_the_port(rig):
    first = rig.add('front', 'lf1s', Driver='auto')
    rig.start()
    first.sim.unplug()
    first.wait_gone()

    second = rig.simulate('front', 'rwd-qt')

    assert second.wait()['Driver'] == 'rwd-qt'
    tap([second], CARD)
    assert second.sim.stats()['eeprom_writes'] == 0


def test_readers_are_taken_as_their_last_user_left_them(rig):
    def leave(name, model, tag, *exchanges, **keys):
        reader = rig.add(name, model, **keys)
        host = Host(reader.sim)
        reader.sim.place(*tag)
        for request, reply_end in exchanges:
            host.write(request)
            host.read_until(reply_end)
        host.close()
        return reader, tag, reader.sim.peek(*tag)

    awake = (b'', b'\n'), (b'z', b'S\r\n')
    left = [
        leave('antenna-off', 'lf1s', HITAG_S, (frame('5400'), b'\xBB')),
        leave('selected', 'lf1s', HITAG_S, (frame('58'), b'\xBB'),
              (frame('59' + HITAG_S.id), b'\xBB'), settings={'selected-answers': 'off'}),
        leave('command-mode', 'tagtracer', HITAG2, *awake),
        leave('field-off', 'tagtracer', HITAG2, *awake, (b'P', b'\n')),
        leave('mid-write', 'tagtracer', EM4X50, *awake, (b'W051234567', b''), Driver='auto'),
    ]
    rig.start()

    for reader, tag, memory in left:
        reader.expect_arrival(tag, initial=True)
        assert reader.sim.peek(*tag) == memory, reader.name


def test_a_tagtracer_is_handed_back_streaming(rig):
    stopped, forgotten = rig.add('stopped', 'tagtracer'), rig.simulate('reader0', 'tagtracer')
    rig.start()
    rig.client.call(MANAGER, 'AddReader', forgotten.sim.path, 'tagtracer')
    for reader in stopped, forgotten:
        reader.wait()
        reader.call('SetEnabled', False)
        reader.sim.wait_stats(lambda stats: not stats['field'])

    rig.client.call(MANAGER, 'RemoveReader', forgotten.name)
    rig.daemon.stop()

    for reader in stopped, forgotten:
        reader.sim.wait_stats(lambda stats: stats['mode'] == 'auto' and stats['field'])
