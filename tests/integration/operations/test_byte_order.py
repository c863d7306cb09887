"""The byte order of a Hitag's page 1 is never guessed."""
import pytest

from integration.operations.rig import HITAG1, HITAG_S, label, twin

UNCLEAR = [(HITAG1, 'FF77FFFF', 'F777FFFF', 16), (HITAG1, 'FF11F7FF', 'F711F7FF', 16),
           (HITAG_S, 'CA0000C5', 'CA0008C5', 16)]
READERS = [('rwd-qt', 'reversed'), ('rwd-qt', 'air'), ('tagtracer', None)]


def start(rig, driver, order, tag, page1=None):
    settings = {'hitag1-order': order, 'hitag-s-order': order} if order else {}
    rig.start(driver, tag, page1 and {1: page1}, settings=settings)


def lock(rig, call, first):
    return call('Lock', first, 4 if rig.tag.type == 'hitag1' else 8, force=True)


@pytest.mark.parametrize('driver, order', READERS)
@pytest.mark.parametrize('tag, page1, locked, first', UNCLEAR, ids=label)
def test_unclear_page_is_refused_until_a_new_tag_has_shown_the_order(rig, driver, order, tag, page1,
                                                                     locked, first):
    start(rig, driver, order, tag, page1)
    assert rig.dump()[1][0] == 'uncertain'
    for error in lock(rig, rig.refused, first), rig.refused('Write', 1, bytes.fromhex(locked),
                                                            force=True):
        assert error.name == 'Protected' and 'Hold a new Hitag' in error.message
    assert rig.write_attempts() == 0

    rig.present(twin(tag))
    rig.daemon.restart()
    rig.present(tag)
    assert rig.dump()[1] == ('ok', bytes.fromhex(page1))
    assert lock(rig, rig.call, first)['written'] == [1]
    assert rig.holds(1) == locked


@pytest.mark.parametrize('driver, order', READERS)
def test_write_that_makes_the_page_unclear_lands_as_asked(rig, driver, order):
    start(rig, driver, order, HITAG1)
    assert rig.call('Write', 1, bytes.fromhex('FF77FFFF'), force=True)['unverified'] == []
    assert rig.holds(1) == 'FF77FFFF'


def test_one_chip_does_not_teach_the_order_of_the_other(rig):
    rig.start('rwd-qt', HITAG_S)
    rig.sim.poke(*HITAG1, 1, 'FF77FFFF')
    rig.present(HITAG1)
    assert 'Hold a new Hitag 1' in lock(rig, rig.refused, 16).message


def test_page_that_reads_the_same_both_ways_is_written_only_with_another_such_value(rig):
    start(rig, 'rwd-qt', 'reversed', HITAG_S, 'CA0000CA')
    assert rig.dump()[1] == ('ok', bytes.fromhex('CA0000CA'))
    assert rig.refused('Lock', 4, 2, force=True).name == 'Protected'
    assert rig.call('Write', 1, bytes.fromhex('CA0101CA'), force=True)['written'] == [1]
    assert rig.holds(1) == 'CA0101CA'
