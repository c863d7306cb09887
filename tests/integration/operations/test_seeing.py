"""Tags are seen and named correctly on readers that are slow, busy or say too little."""
import pytest

from integration.operations.rig import (EM4100, EM4X50, HITAG1, HITAG2, HITAG_S, NAME, READER,
                                        label, pattern)
from support.scene import tag_path
from support.programs import until

DRIVERS = ['lf1s', 'tagtracer', 'rwd-qt']


def arrivals(rig):
    rig.client.objects()
    return [signal.args[1:3] for signal in rig.client.named('TagDetected')]


def wait_for_more_lines(rig, count):
    goal = rig.sim.stats()['bytes_sent'] + 11 * count
    rig.sim.wait_stats(lambda now: now['bytes_sent'] >= goal)


def test_slow_family_does_not_hide_the_others(rig):
    rig.start('lf1s', settings={'slow-command': 'em4100-id:520'}, speed=1, RemovalMs=300)
    rig.present(HITAG_S)
    goal = len(rig.sent('poll')) + 6
    until(lambda: len(rig.sent('poll')) >= goal, 'three more scans')
    rig.assert_never_removed()


@pytest.mark.parametrize('driver, command', [
    ('lf1s', 'hitag1-read-page'), ('tagtracer', 'read'), ('rwd-qt', 'read-block')])
def test_command_that_takes_over_a_second_is_learned(rig, driver, command):
    rig.start(driver, HITAG1, {32: pattern([32, 33])}, speed=1)
    rig.sim.set('slow-command', f'{command}:1100')
    count = 2 if driver == 'rwd-qt' else 1
    assert rig.read(32, count, timeout_ms=60000) == pattern(range(32, 32 + count))


@pytest.mark.parametrize('tag', [EM4100, HITAG1], ids=label)
def test_tagtracer_that_repeats_slowly_gives_one_arrival(rig, tag):
    rig.start('tagtracer', settings={'repeat-ms': 600}, speed=1, RemovalMs=300)
    rig.present(tag)
    wait_for_more_lines(rig, 4)
    rig.assert_never_removed()


def test_tagtracer_has_a_pace_for_each_type(rig):
    rig.start('tagtracer', EM4100, settings={'repeat-ms': 60, 'slow-type': 'hitag2:350'}, speed=1,
              RemovalMs=300)
    wait_for_more_lines(rig, 10)
    rig.present(HITAG2)
    wait_for_more_lines(rig, 5)
    assert arrivals(rig) == [EM4100, HITAG2]
    assert len(rig.client.named('TagRemoved')) == 1


@pytest.mark.parametrize('tag, page', [(EM4X50, 3), (HITAG2, 4), (HITAG1, 32)], ids=label)
def test_tagtracer_follows_both_cards_in_a_wallet(rig, tag, page):
    rig.start('tagtracer', tag, settings={'collision': 'alternate'}, RemovalMs=2000)
    rig.sim.place(*EM4100, add=True)
    rig.wait(Tags=[rig.path, tag_path(NAME, EM4100.id)])
    for salt in range(3):
        wait_for_more_lines(rig, 3)
        rig.call('Write', page, pattern([page], salt))
        assert rig.sim.peek(*tag, page) == pattern([page], salt)
    rig.sim.remove(*EM4100)
    rig.wait(Tags=[rig.path])
    assert arrivals(rig) == [tag, EM4100]


@pytest.mark.parametrize('blocks', [False, True])
@pytest.mark.parametrize('call, command', [(('Flash', 1, 3000), 'led'), (('Beep', 3000), 'beep')])
def test_tap_during_a_long_signal_is_reported(rig, call, command, blocks):
    rig.start('lf1s', settings={'beep-blocks': blocks}, speed=1)
    rig.sim.after(2, 'place %s %s' % EM4100, only=command)
    rig.sim.after(6, 'remove', only=command)
    rig.call(READER, *call)
    assert arrivals(rig) == [EM4100]


@pytest.mark.parametrize('tag, page1', [
    (HITAG_S, 'CA0000AA'), (HITAG_S, 'CA00C0AA'), (HITAG1, 'FF77AA00'), (HITAG1, 'C077AA00')],
    ids=label)
def test_rwd_qt_reports_a_hitag_that_stays_for_four_exchanges(rig, tag, page1):
    rig.start('rwd-qt')
    rig.sim.poke(*tag, 1, page1)
    # Commands that name a Hitag are reads, and begin only after the first poll has seen it.
    rig.sim.after(1, 'after 2 remove', only='read')
    rig.sim.place(*tag)
    assert rig.client.next('TagDetected')[1:3] == tag


@pytest.mark.parametrize('driver', DRIVERS)
def test_hitag_s_that_refuses_page_4_is_still_a_hitag_s(rig, driver):
    rig.start(driver)
    rig.sim.fault('weak-page', 3, 4)
    rig.present(HITAG_S)
    assert rig.call('Lock', 4, 2, force=True)['written'] == [1]
    assert (arrivals(rig), rig.holds(1)) == ([HITAG_S], 'CA0080AA')


@pytest.mark.parametrize('driver', DRIVERS)
@pytest.mark.parametrize('page1', ['C077AA00', 'CA77AA00', 'C011AA00'])
def test_hitag1_whose_locks_look_like_a_hitag_s_is_a_hitag1(rig, driver, page1):
    settings = {'hitag1-answers-s': True} if driver == 'lf1s' else {}
    rig.start(driver, HITAG1, settings=settings)
    other = HITAG1._replace(id='21A5B473')
    rig.sim.poke(*other, 1, page1)
    rig.present(other)
    description = rig.call('Describe')
    assert (description['type'], description['page-count']) == ('hitag1', 64)
    assert (description['access'][20], description['access'][32]) == ('locked', 'read-write')


def test_hitag_s_on_a_tagtracer_has_its_own_type_size_and_locks(rig):
    rig.start('tagtracer', HITAG_S, {1: 'C90080AA'}, pages=8)
    description = rig.call('Describe')
    assert (description['type'], description['page-count']) == ('hitag-s', 8)
    assert description['access'][3:7] == ['read-write', 'locked', 'locked', 'read-write']


@pytest.mark.parametrize('driver', DRIVERS)
@pytest.mark.parametrize('pages', [8, 64])
def test_size_that_page_1_does_not_give_is_found(rig, driver, pages):
    rig.start(driver, HITAG_S, {1: 'CB0000AA'}, pages=pages)
    assert len(rig.dump()) == pages
    assert rig.refused('Read', pages, 1).name == 'InvalidArgs'
    until(lambda: rig.client.properties(rig.path, 'Memory1')['PageCount'] == pages, 'the size')


@pytest.mark.parametrize('driver', DRIVERS)
def test_configuration_is_not_written_while_the_type_is_in_doubt(rig, driver):
    rig.start(driver, HITAG_S)
    rig.sim.fault('weak-page', True, 4)
    error = rig.refused('Lock', 6, 2, force=True)
    assert 'not certain whether this is a Hitag 1 or a Hitag S' in error.message
    assert rig.write_attempts() == 0


@pytest.mark.parametrize('driver', DRIVERS)
def test_hitag_s_that_was_taken_for_a_hitag1_is_renamed_and_not_written(rig, driver):
    rig.start(driver)
    rig.sim.poke(*HITAG_S, 1, 'FF0000AA')
    rig.present(HITAG_S)
    error = rig.refused('Write', 1, bytes.fromhex('FE0000AA'), force=True)
    assert 'of type hitag-s' in error.message and rig.write_attempts() == 0

    until(lambda: len(arrivals(rig)) == 2, 'the new name')
    assert arrivals(rig) == [('hitag1', HITAG_S.id), HITAG_S]
    assert rig.client.named('TagDetected')[1].args[3]['initial']


@pytest.mark.parametrize('driver', DRIVERS)
def test_recent_hitag_is_announced_without_further_questions(rig, driver):
    rig.start(driver, HITAG_S)
    rig.present(HITAG1)
    asked = len(rig.sim.host_commands())
    rig.present(HITAG_S)
    later = rig.sim.host_commands()[asked:]
    assert [each for each in later if each.kind == 'select' or each.data in (b'R01', b'R\1')] == []
