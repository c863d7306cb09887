"""Every reader with every tag type, and what clients are told of them."""
import json
import subprocess
import time

import pytest
from gi.repository import GLib

from support.bus import MANAGER
from support.programs import PATIENCE
from support.rig import (CARD, DRIVERS, EM4X50, HITAG1, HITAG2, HITAG_S, MCRF200, MODELS,
                         OTHER_CARD, Reader, Tag, present, tap, withdraw)
from support.scene import tag_path

TAGS = {'lf1s': [CARD, HITAG_S, HITAG1], 'tagtracer': [CARD, EM4X50, HITAG1, HITAG2, HITAG_S],
        'rwd-qt': [CARD, HITAG_S, HITAG1, HITAG2, MCRF200]}
# A tag of an announcing reader would be gone before a slow test had looked at it.
LONG_STAY = 60000


@pytest.mark.parametrize('tag', [CARD, EM4X50, HITAG1, HITAG2, HITAG_S, MCRF200],
                         ids=lambda tag: tag.type)
def test_a_tag_has_one_type_and_id_on_every_reader_that_knows_it(rig, tag):
    models = [model for model in MODELS if tag in TAGS.get(model, [CARD])]
    readers = rig.add_each(models, sees=tag.type)
    rig.start()

    tap(readers, tag, initial=False)

    for reader in readers:
        assert reader.wait()['Tags'] == []
        assert tag_path(reader.name, tag.id) not in rig.client.objects()


def test_each_reader_describes_itself(rig):
    memory = {'presence', 'read', 'write'}
    capabilities = {'lf1s': memory | {'halt', 'beep', 'led', 'field-off'},
                    'tagtracer': memory | {'login', 'field-off', 'reset'},
                    'rwd-qt': memory | {'configure', 'allow-list', 'factory-reset'},
                    'rdm6300': {'presence'}, 'parallax': {'presence'}}
    firmware = {'lf1s': 'HitagS', 'tagtracer': 'MULTITAG 0.12b', 'rwd-qt': 'b IDE '}
    readers = rig.add_each(MODELS, sees='hitag1')
    rig.start()

    for reader in readers:
        model, told = reader.model, reader.wait()
        types = {tag.type for tag in TAGS.get(model, [CARD])}
        assert (told['Name'], told['Driver'], told['Device']) == (model, model, reader.sim.path)
        assert (told['FaultCode'], told['Fault']) == ('', '')
        assert set(told['SupportedTagTypes']) == types
        assert set(told['TagTypes']) == ({'hitag1', 'hitag-s'} if model == 'rwd-qt' else types)
        assert set(told['Capabilities']) == capabilities.get(model, set())
        assert told['Firmware'].startswith(firmware.get(model, ''))
        assert bool(told['Firmware']) == (model in firmware)
        assert bool(rig.client.properties(reader.path, 'RwdQt1')) == (model == 'rwd-qt')
    manager = rig.client.begin_raw(MANAGER, 'org.freedesktop.DBus.Properties', 'GetAll',
                                   GLib.Variant('(s)', ('org.rfidd.Manager1',))).result()
    assert set(manager['Drivers']) == {*DRIVERS, 'auto'}
    assert manager['Version']


def test_a_card_comes_with_its_numbers_and_their_leading_zeros(rig):
    numbers = {
        '3501D5CBEE': {'dez10': '0030788590'},
        '0001000001': {'dez10': '0016777217', 'dez8': '00000001'},
        '01026F6C3A': {'dez10': '0040856634', 'dez8': '07302202', 'wiegand26': '111,27706',
                       'dez5.5': '00623.27706', 'ik2': '00004335823930', 'unique': '8040F6365C',
                       'ik3': '000550845691484', 'zk': '08000400150603060512'}}
    readers = rig.add_each(MODELS, RemovalMs=LONG_STAY)
    rig.start()

    last = None
    for card in (Tag('em4100', card_id) for card_id in numbers):
        for reader in readers:
            reader.sim.place(*card)
        for reader in readers:
            if last:
                reader.expect_removal(last, 'replaced')
            notations = reader.expect_arrival(card)['notations']
            assert numbers[card.id].items() <= notations.items()
            assert rig.client.properties(tag_path(reader.name, card.id), 'Tag1') == {
                'Id': card.id, 'Type': 'em4100', 'Reader': reader.path, 'Notations': notations}
        last = card


def test_the_object_is_there_before_the_signal_and_has_memory_only_where_the_tag_has(rig):
    reader = rig.add('front-door', 'lf1s')
    rig.start()
    assert reader.path == '/org/rfidd/reader/front_2ddoor'

    for tag, interfaces in (CARD, {'Tag1'}), (HITAG_S, {'Tag1', 'Memory1'}):
        rig.client.signals.clear()
        reader = Reader(rig.client, reader.name, reader.sim)
        before = time.clock_gettime_ns(time.CLOCK_BOOTTIME) // 1000
        details, = present([reader], tag)
        assert before <= details['boottime-usec'] <= time.clock_gettime(time.CLOCK_BOOTTIME) * 1e6
        assert ('dez10' if tag.type == 'em4100' else 'uid32-le') in details['notations']

        added, detected = [signal for signal in rig.client.signals
                           if signal.name in ('InterfacesAdded', 'TagDetected')]
        assert (added.name, added.args[0]) == ('InterfacesAdded', detected.args[0])
        assert set(added.args[1]) == {f'org.rfidd.{name}' for name in interfaces}
        assert reader.wait()['Tags'] == [detected.args[0]]
        withdraw([reader], tag)


def test_an_em4100_that_starts_like_an_mcrf200_stays_an_em4100(rig):
    reader = rig.add('front', 'rwd-qt')
    rig.start()
    tap([reader], Tag('em4100', '802A010203'))


def test_a_hitag_s_that_arrives_in_time_for_the_hitag_1_request_is_still_a_hitag_s(rig):
    reader = rig.add('front', 'lf1s')
    rig.start()
    reader.sim.before(1, f'place {HITAG_S.type} {HITAG_S.id}', only='hitag1-request')
    reader.expect_arrival(HITAG_S)
    withdraw([reader], HITAG_S)


def test_stations_on_one_line_are_readers_of_their_own(rig):
    line = rig.simulate('line', 'lf1s', settings={'stations': [1, 80]}).sim
    inner = rig.configure(Reader(rig.client, 'inner', line), Station=1)
    outer = rig.configure(Reader(rig.client, 'outer', line), Station=80)
    rig.start()

    line.place(*CARD, station=80)
    outer.expect_arrival(CARD)
    line.place(*OTHER_CARD, station=1, add=True)
    inner.expect_arrival(OTHER_CARD)
    line.remove(station=80)
    outer.expect_removal(CARD)

    inner.expect_nothing_so_far()
    assert sorted(port['name'] for port in rig.ports()) == ['inner', 'outer']


def test_ten_clients_each_get_every_event(rig, connect):
    readers = rig.add_each(['lf1s', 'tagtracer', 'id12'])
    clients = [connect() for _ in range(10)]
    rig.start()

    tap(readers, CARD)
    tap(readers, OTHER_CARD)

    def story(client):
        client.objects()
        return [signal for signal in client.signals if signal.name.startswith('Tag')]
    assert len(story(rig.client)) == 12
    assert [story(client) for client in clients] == [story(rig.client)] * 10


def test_busctl_is_client_enough(rig, bus):
    def busctl(verb, *words):
        return json.loads(subprocess.check_output(
            ['busctl', f'--address={bus.address}', '--json=short', verb, 'org.rfidd', *words],
            timeout=PATIENCE))['data']
    reader = rig.add('front', 'lf1s')
    rig.start()
    reader.sim.place(*CARD)

    path, *tag = busctl('call', MANAGER, 'org.rfidd.Manager1', 'WaitForTag', 'ua{sv}', '0', '1',
                        'reader', 's', 'front')

    assert tag == list(CARD)
    assert busctl('get-property', reader.path, 'org.rfidd.Reader1', 'Tags') == [path]
    assert busctl('get-property', path, 'org.rfidd.Tag1', 'Notations')['dez10'] == '0040856634'


def test_ids_stay_out_of_the_ordinary_log(rig):
    readers = rig.add_each(['lf1s', 'id12'])
    rig.start(verbose=False)
    tap(readers, CARD)
    rig.daemon.stop()
    assert 'lf1s' in rig.daemon.log
    assert CARD.id not in rig.daemon.log.upper() and '40856634' not in rig.daemon.log
