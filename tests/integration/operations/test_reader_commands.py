"""What the OEM-LF1S and the TagTracer do beside memory, and what each reader cannot do."""
import pytest

from integration.operations.rig import (EM4100, EM4X50, HITAG1, HITAG2, HITAG_S, READER, SPEED,
                                        label, pattern, twin)
from support.bus import reader_path
from support.scene import section, tag_path

MEMORY = ['presence', 'read', 'write']
CAPABILITIES = {
    'lf1s': MEMORY + ['halt', 'beep', 'led', 'field-off'],
    'tagtracer': MEMORY + ['login', 'field-off', 'reset'],
    'rwd-qt': MEMORY + ['configure', 'allow-list', 'factory-reset'],
    'rdm6300': ['presence'],
}


@pytest.mark.parametrize('driver', CAPABILITIES)
def test_what_a_reader_cannot_do_is_not_listed_and_not_supported(rig, driver):
    rig.start(driver, EM4100 if driver == 'rdm6300' else HITAG1,
              settings={'repeat-ms': 65 * SPEED} if driver == 'rdm6300' else None, RemovalMs=5000)
    assert sorted(rig.wait()['Capabilities']) == sorted(CAPABILITIES[driver])
    for word, call in (('beep', (READER, 'Beep', 10)), ('led', (READER, 'Flash', 1, 10)),
                       ('reset', (READER, 'Reset')), ('halt', ('Halt',))):
        if word not in CAPABILITIES[driver]:
            assert rig.refused(*call).name == 'NotSupported'
    assert ('org.rfidd.RwdQt1' in rig.client.objects()[READER]) == (driver == 'rwd-qt')


def test_lf1s_beeps_and_flashes_for_the_whole_time(rig):
    rig.start('lf1s', EM4100)
    rig.call(READER, 'Beep', 600)
    for led, ms in ((1, 20), (2, 300), (0, 5)):
        rig.call(READER, 'Flash', led, ms)
    for call in (('Beep', 0), ('Beep', 5001), ('Flash', 3, 10), ('Flash', 1, 0)):
        assert rig.refused(READER, *call).name == 'InvalidArgs'
    stats = rig.sim.stats()
    assert (stats['beep_ms'], stats['led_ms']) == (600, [25, 300])
    rig.assert_never_removed()


@pytest.mark.parametrize('tag', [HITAG_S, HITAG1], ids=label)
def test_halted_tag_is_removed_until_it_is_presented_again(rig, tag):
    rig.start('lf1s', tag)
    rig.call('Halt')
    assert rig.client.next('TagRemoved')[3]['reason'] == 'halted'
    polls = rig.sim.stats()['commands']
    assert rig.sim.wait_stats(lambda stats: stats['commands'] > polls + 12)['tags'][0]['halted']
    assert rig.wait()['Tags'] == []
    rig.present(tag)
    assert rig.read(32) == bytes(4)


def test_halt_with_no_reply_is_judged_by_whether_the_tag_still_answers(rig):
    rig.start('lf1s', HITAG_S)
    rig.sim.before(1, 'fault ignore', only='halt')
    assert rig.refused('Halt').name == 'Failed'
    rig.assert_never_removed()
    rig.sim.before(1, 'fault drop', only='halt')
    rig.call('Halt')
    assert rig.client.next('TagRemoved')[3]['reason'] == 'halted'


@pytest.mark.parametrize('driver, key', [('lf1s', 'antenna'), ('tagtracer', 'field')])
def test_field_is_off_while_the_reader_is_disabled(rig, driver, key):
    rig.start(driver, HITAG1)
    rig.call(READER, 'SetEnabled', False)
    rig.wait(State='disabled', Tags=[])
    rig.sim.wait_stats(lambda stats: not stats[key])
    rig.call(READER, 'SetEnabled', True)
    rig.wait(Tags=[rig.path])
    assert rig.read(32) == bytes(4)


@pytest.mark.parametrize('selected_answers', ['on', 'off', 'second'])
def test_lf1s_keeps_a_selected_tag_present(rig, selected_answers):
    rig.start('lf1s', HITAG_S, settings={'selected-answers': selected_answers,
                                         'select-needs-request': True})
    for page in (4, 5):
        rig.call('Write', page, pattern([page]))
        polls = rig.sim.stats()['commands']
        rig.sim.wait_stats(lambda stats: stats['commands'] > polls + 20)
    rig.assert_never_removed()


def test_stations_on_one_line_are_readers_that_take_turns(simulators, daemon, client):
    sim = simulators('line', 'lf1s', speed=SPEED, settings={'stations': [1, 2, 3]})
    tags = {1: HITAG_S, 2: twin(HITAG_S)}
    for station, tag in tags.items():
        sim.place(*tag, station=station)
    daemon.config.write_text(''.join(section(f's{n}', sim, Station=n) for n in (1, 2, 3)))
    daemon.start(verbose=False)
    paths = {station: tag_path(f's{station}', tag.id) for station, tag in tags.items()}
    for station in (1, 2, 3):
        client.wait_reader(f's{station}', State='ready',
                           Tags=[paths[station]] if station in paths else [])

    sim.trace()
    pages = range(16, 64)
    sim.before(4, 'place %s %s station=3' % EM4100, only='write')
    calls = [client.begin(paths[n], 'Write', 16, pattern(pages, n)) for n in tags]
    for call in calls:
        call.result()
    client.call(reader_path('s2'), 'Beep', 7)
    assert [sim.peek(*tags[n], 16, 48) for n in tags] == [pattern(pages, n) for n in tags]
    assert [each['beep_ms'] for each in sim.stats()['stations'].values()] == [0, 7, 0]

    # Neither write shut the other out, nor the station that only watches.
    commands = sim.host_commands()
    writes = [at for at, each in enumerate(commands) if each.kind == 'write']
    assert {each.data[1] for each in commands[writes[0]:writes[47]]} == {1, 2, 3}
    client.wait_reader('s3', Tags=[tag_path('s3', EM4100.id)])
    assert client.named('TagRemoved') == []
    assert sim.stats()['opens'] == 1


def test_tagtracer_reset_restarts_it_and_keeps_the_tag(rig):
    rig.start('tagtracer', EM4X50, {3: pattern([3])})
    rig.call(READER, 'Reset')
    assert 'reset' in rig.sent()
    assert rig.read(3) == pattern([3])
    rig.assert_never_removed()


@pytest.mark.parametrize('settings', [
    {}, {'wake-runs': True, 'line-before-s': True, 'unknown-reply': 'plain'}],
    ids=['manual', 'odd'])
def test_tagtracer_streams_and_is_logged_out_however_an_operation_ended(rig, settings):
    rig.start('tagtracer', HITAG2, settings=settings)
    for fault, call, options, error in [
            (None, ('Read', 4, 1), {}, None),
            (None, ('Read', 4, 1), {'password': '00000000'}, 'Protected'),
            (None, ('Lock', 4, 2), {}, 'Dangerous'),
            ('lost-write on', ('Write', 4, pattern([4])), {}, 'VerifyFailed'),
            ('late 1 6000', ('Dump',), {'timeout_ms': 400}, 'Timeout')]:
        if fault:
            rig.sim.before(1, f'fault {fault}', only='read')
        outcome = rig.begin(*call, **options).wait().error
        assert (outcome and outcome.name) == error
        rig.sim.wait_stats(lambda stats: stats['mode'] == 'auto' and not stats['logged_in'])
        rig.sim.fault('clear')
        rig.sim.cancel()
    rig.assert_never_removed()
