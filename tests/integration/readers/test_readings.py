"""Where a manual can be read in two ways, tags are found under both."""
import pytest

from support.rig import (CARD, EM4X50, HITAG1, HITAG2, HITAG_S, OTHER_CARD, present, tap,
                         wait_chances, withdraw)

LF1S = [{'reply-station': 'ff'}, {'reply-station': '00'}, {'reply-station': 'own', 'stations': 7},
        {'echo': True}, {'s-answers-hitag1': False}, {'selected-answers': 'off'},
        {'selected-answers': 'second'}, {'select-needs-request': True}, {'bad-frame': 'fail'},
        {'frame-timeout-ms': 0}, {'version': 'RDM_LF1S_V1.0.16'}, {'tag-ms': 150}]
TAGTRACER = [{'wake-runs': True}, {'line-before-s': True}, {'unknown-reply': 'plain'},
             {'unknown-reply': 'none'}, {'bare-letter': 'answered'}, {'em4100-read': 'refuse'},
             {'repeat-ms': 20}, {'repeat-ms': 400},
             {'wake-runs': True, 'line-before-s': True, 'bare-letter': 'answered'}]
RWD_QT = [{'window-ms': 6}, {'skip-delay': False}, {'reply-after-delay': True},
          {'unknown-command': 'error'}, {'banner': 'mtrw'}, {'banner': 'single'},
          {'relay-bit': 'on'}, {'relay-bit': 'off'}, {'bit0': True}, {'failed-page': 'c0'},
          {'hitag-s-order': 'air'}, {'hitag1-order': 'reversed'}, {'hitag2-strict': True}]


def add_readings(rig, model, readings, **options):
    def name(settings):
        return '.'.join(f'{key}_{value}' for key, value in settings.items())[:64]
    return [rig.add(name(settings), model, settings=settings, **options) for settings in readings]


@pytest.mark.parametrize('model, readings, tags', [
    pytest.param('lf1s', LF1S, [CARD, HITAG_S, HITAG1], id='lf1s'),
    pytest.param('tagtracer', TAGTRACER, [CARD, EM4X50, HITAG2], id='tagtracer'),
    pytest.param('rwd-qt', RWD_QT, [HITAG_S, HITAG1], id='rwd-qt with Hitag 1 and S'),
    pytest.param('rwd-qt', RWD_QT, [CARD], id='rwd-qt with EM4100'),
])
def test_auto_finds_the_reader_and_each_held_tag_once(rig, model, readings, tags):
    readers = add_readings(rig, model, readings, sees=tags[0].type, Driver='auto')
    rig.start()
    assert {reader.wait()['Driver'] for reader in readers} == {model}

    for tag in tags:
        present(readers, tag)
        wait_chances(readers, 4)
        withdraw(readers, tag)

    for reader in readers:
        stats = reader.sim.stats()
        assert (stats['eeprom_writes'], stats['tag_writes']) == (0, 0), reader.name


def test_a_tagtracer_that_answers_a_bare_letter_never_takes_digits_for_commands(rig):
    reader = rig.add('front', 'tagtracer', settings={'bare-letter': 'answered'})
    rig.start()
    present([reader], HITAG1)
    path = f'{reader.path}/tag_{HITAG1.id}'
    # Its digits, run as commands, would hold "C", which starts auto mode.
    reader.sim.before(1, f'place {CARD.type} {CARD.id}', only='wake')

    error = rig.client.refused(path, 'Write', 0x2C, bytes.fromhex('CCCCCCCC'))

    assert error.name == 'TagLost'
    assert reader.sim.tag_stats(*HITAG1)['write_attempts'] == 0
    assert sorted((each.name, each.args[2]) for each in (reader.next_signal(), reader.next_signal())
                  ) == [('TagDetected', CARD.id), ('TagRemoved', HITAG1.id)]
    withdraw([reader], CARD)


def test_an_rwd_qt_changes_family_under_each_reading_of_its_eeprom(rig):
    readers = add_readings(rig, 'rwd-qt', [{'eeprom-ack': 'status'}, {'eeprom-config': 'power-up'},
                                           {'reply-after-delay': True}], TagTypes='hitag2')
    rig.start()
    tap(readers, HITAG2)


def test_mirroring_can_be_turned_off_for_a_tagtracer_that_does_not_mirror(rig):
    plain = rig.add('plain', 'tagtracer', settings={'mirror-em4100': False}, MirrorEm4100='false')
    as_sent = rig.add('as-sent', 'tagtracer', MirrorEm4100='false')
    rig.start()

    tap([plain], OTHER_CARD)
    as_sent.sim.place(*CARD)
    as_sent.expect_arrival(CARD._replace(id='8040F6365C'))
