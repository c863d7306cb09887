"""The PN532: arrivals and removals, the failures that users report, and how auto finds it."""
import subprocess

from support.nfc import CLASSIC, NTAG, NTAG216, PHONE, ULTRALIGHT
from support.rig import COMMANDED, HITAG1, Tag, present, tap, withdraw
from support.serial_host import Host

CARDS = [Tag(*NTAG), Tag(*CLASSIC), Tag('iso14443-4', '04486A32335880'),
         Tag('mifare-classic', '000102030405060708FF')]
ODDITIES = {'plain': {}, 'ack-last': {'ack': 'last'}, 'no-ack': {'ack': 'none'},
            'every-other': {'every-other-poll': True}, 'slow-bridge': {'latency-ms': 16},
            'echo': {'echo': True}}


def wait_commands(readers, count):
    for reader, goal in [(each, each.sim.stats()['commands'] + count) for each in readers]:
        reader.sim.wait_stats(lambda stats: stats['commands'] >= goal)


def test_each_card_arrives_once_and_leaves_on_every_kind_of_board(rig):
    readers = [rig.add(name, 'pn532', settings=settings) for name, settings in ODDITIES.items()]
    rig.start()
    assert readers[0].wait()['Firmware'] == 'PN532 1.6'
    for card in *CARDS, Tag(*PHONE):
        details = present(readers, card)
        assert [each['random-id'] for each in details] == [card == PHONE] * len(readers)
        interfaces = rig.client.objects()[f'{readers[0].path}/tag_{card.id}']
        assert ('org.rfidd.Memory1' in interfaces) == ('org.rfidd.Ndef1' in interfaces) == (
            card == NTAG)
        wait_commands(readers, 12)
        withdraw(readers, card)


def test_chip_without_a_version_is_named_although_it_misses_every_other_poll(rig):
    reader = rig.add('front', 'pn532', settings={'every-other-poll': True})
    rig.start()
    reader.sim.place(*NTAG, pages=ULTRALIGHT)
    reader.expect_arrival(Tag(*NTAG))
    assert rig.client.properties(f'{reader.path}/tag_{NTAG[1]}', 'Memory1')['PageCount'] == 16


def test_resting_tag_outlasts_lost_bytes_and_a_restart_of_the_chip(rig):
    reader = rig.add('front', 'pn532')
    rig.start()
    present([reader], CARDS[0])
    for fault, count in ('drop', 1), ('drop', 2), ('ignore', 1), ('bad-checksum', 1), ('miss', 1):
        reader.sim.fault(fault, count)
        wait_commands([reader], 10)
    reader.sim.restart()
    wait_commands([reader], 10)
    withdraw([reader], CARDS[0])


def test_poll_that_an_earlier_program_left_running_is_aborted(rig):
    readers = [rig.add(driver, 'pn532', Driver=driver) for driver in ('pn532', 'auto')]
    for reader in readers:
        host = Host(reader.sim, 115200)
        host.exchange('00' * 10 + '0000FF03FDD414011700', '0000FF00FF00 0000FF02FED5151600')
        host.exchange('0000FF04FCD44A0100E100', '0000FF00FF00')
        host.close()
        assert reader.sim.stats()['busy']
    rig.start()
    assert [reader.wait()['Driver'] for reader in readers] == ['pn532'] * 2
    tap(readers, CARDS[1])


def test_field_is_off_while_disabled_and_after_the_daemon_has_stopped(rig):
    reader = rig.add('front', 'pn532')
    reader.sim.place(*NTAG, pages=NTAG216)
    rig.start()
    reader.expect_arrival(CARDS[0], initial=True)
    reader.call('SetEnabled', False)
    reader.expect_removal(CARDS[0], 'disabled')
    assert not reader.sim.stats()['antenna']
    reader.call('SetEnabled', True)
    reader.expect_arrival(CARDS[0], initial=True)
    rig.daemon.stop()
    stats = reader.sim.wait_stats(lambda stats: not stats['antenna'])
    assert 'power-down' not in stats['command_counts']


def test_driver_named_for_the_wrong_reader_changes_nothing(rig):
    victims = [rig.add(model, model, 'hitag1', Driver='pn532') for model in COMMANDED]
    chips = [rig.add(f'as-{driver}', 'pn532', Driver=driver) for driver in COMMANDED]
    for reader in victims + chips:
        # A fresh port echoes from its open until it is set up, which no program can prevent.
        subprocess.run(['stty', '-F', reader.sim.device, '-echo'], check=True)
        reader.sim.place(*(HITAG1 if reader in victims else NTAG))
    rig.daemon.start()
    for reader in victims + chips:
        reader.wait(State='fault')
    rig.daemon.stop()
    for reader in victims + chips:
        stats = reader.sim.stats()
        assert stats['eeprom_writes'] == stats['tags'][0]['write_attempts'] == 0, reader.name
    assert [reader.sim.stats()['commands'] for reader in chips] == [0] * len(chips)
