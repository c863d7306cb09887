"""Lock and Unlock."""
import pytest

from integration.operations.rig import CONFIG_PAGE, EM4X50, HITAG1, HITAG2, HITAG_S, label, pattern


@pytest.mark.parametrize('driver, tag, before, pages, after', [
    ('lf1s', HITAG_S, 'CA2000A5', range(4, 12), 'CA20E0A5'),
    ('rwd-qt', HITAG_S, 'CA2000A5', range(2, 6), 'CA2180A5'),
    ('tagtracer', HITAG2, '06123456', range(6, 8), '16123456'),
    ('tagtracer', EM4X50, '00000000', range(3, 11), '0000030A')], ids=label)
def test_lock_holds_until_unlock_and_keeps_the_other_bits(rig, driver, tag, before, pages, after):
    config = CONFIG_PAGE[tag.type]
    rig.start(driver, tag, {config: before})
    error = rig.refused('Lock', pages.start, len(pages))
    assert error.name == 'Dangerous' and f'locks pages {pages[0]}-{pages[-1]}' in error.message
    assert not rig.call('Lock', pages.start, len(pages), force=True, dry_run=True)['permanent']
    assert rig.write_attempts() == 0

    assert rig.call('Lock', pages.start, len(pages), force=True)['written'] == [config]
    assert rig.holds(config) == after
    assert rig.refused('Write', pages[-1], pattern([0])).name == 'Protected'
    assert rig.call('Lock', pages.start, len(pages), force=True)['written'] == []

    assert rig.refused('Unlock', pages.start, len(pages)).name == 'Dangerous'
    rig.call('Unlock', pages.start, len(pages), force=True)
    assert rig.holds(config) == before
    assert rig.call('Write', pages[-1], pattern([0]))['written'] == [pages[-1]]
    rig.assert_never_removed()


@pytest.mark.parametrize('driver, tag, pages, after', [
    ('lf1s', HITAG1, range(16, 24), 'F377AA00'), ('tagtracer', HITAG1, range(28, 32), 'FE77AA00'),
    ('rwd-qt', HITAG1, range(1, 2), 'FF67AA00'), ('rwd-qt', HITAG2, range(3, 4), '46AA4854'),
    ('tagtracer', HITAG2, range(1, 3), '86AA4854'), ('rwd-qt', HITAG_S, range(1, 2), 'CA0200AA'),
    ('tagtracer', EM4X50, range(1, 6), '00000105')], ids=label)
def test_permanent_lock_says_so_and_does_not_come_off(rig, driver, tag, pages, after):
    rig.start(driver, tag)
    assert 'permanent' in rig.refused('Lock', pages.start, len(pages)).message
    assert rig.call('Lock', pages.start, len(pages), force=True)['permanent']
    assert rig.refused('Unlock', pages.start, len(pages), force=True).name == 'Protected'
    assert rig.holds(CONFIG_PAGE[tag.type]) == after


def test_lf1s_seals_a_hitag_s_with_its_own_lock_command(rig):
    rig.start('lf1s', HITAG_S, {1: 'CA0080AA'})
    assert rig.call('Lock', 1, 1, force=True)['permanent']
    assert (rig.sent('write'), rig.holds(1)) == (['hitag-s-lock'], 'CA0280AA')
    assert rig.refused('Unlock', 4, 2, force=True).name == 'Protected'
    assert rig.call('Lock', 6, 2, force=True)['permanent']
    assert rig.holds(1) == 'CA02C0AA'


@pytest.mark.parametrize('driver, tag, first, count, groups', [
    ('lf1s', HITAG_S, 5, 2, '1, 2-3, 4-5, 6-7, 8-11, 12-15, 16-23, 24-31, 32-47, 48-63'),
    ('lf1s', HITAG1, 32, 4, '16-19, 20-23, 24-27, 28-31'),
    ('tagtracer', HITAG2, 4, 3, '1-2, 3, 4-5, 6-7')], ids=label)
def test_range_across_lock_groups_is_refused_and_the_groups_are_named(rig, driver, tag, first,
                                                                      count, groups):
    rig.start(driver, tag)
    for method in ('Lock', 'Unlock'):
        error = rig.refused(method, first, count, force=True)
        assert error.name == 'InvalidArgs' and groups in error.message
    assert rig.write_attempts() == 0


def test_em4x50_hides_and_locks_one_unbroken_range(rig):
    rig.start('tagtracer', EM4X50, {3: pattern(range(3, 12))})
    rig.call('Lock', 3, 5, force=True, read=True)
    rig.call('Lock', 8, 3, force=True)
    assert rig.holds(1) == '0307030A'
    assert rig.refused('Read', 7, 1).name == 'Protected'
    assert rig.read(7, password='00000000') == pattern([7])
    assert rig.refused('Lock', 20, 2, force=True).name == 'InvalidArgs'
    assert rig.refused('Unlock', 5, 1, force=True).name == 'InvalidArgs'
    rig.call('Unlock', 3, 8, force=True)
    assert rig.read(7) == pattern([7])


def test_hidden_protection_word_is_not_overwritten_as_if_it_were_zero(rig):
    rig.start('tagtracer', EM4X50, {0: '13572468', 1: '01050A0B'}, settings={'wrong-password': 'L'})
    assert rig.refused('Lock', 12, 1, force=True).name == 'Protected'
    assert rig.holds(1) == '01050A0B'
    rig.call('Lock', 12, 1, force=True, password='13572468')
    assert rig.holds(1) == '01050A0C'


def test_only_chips_that_can_hide_pages_do(rig):
    rig.start('lf1s', HITAG_S)
    assert rig.refused('Lock', 4, 2, force=True, read=True).name == 'NotSupported'
    rig.present(HITAG1)
    rig.call('Lock', 16, 16, force=True, read=True)
    assert rig.holds(1) == 'F076AA00'
    assert rig.refused('Read', 16, 1).name == 'Protected'


@pytest.mark.parametrize('driver, tag, offset, after', [
    ('rwd-qt', HITAG_S, 3, 'CA0080AA'), ('tagtracer', HITAG2, 2, '26AA4854')], ids=label)
def test_damaged_read_of_the_configuration_is_not_written_back(rig, driver, tag, offset, after):
    rig.start(driver, tag)
    config = CONFIG_PAGE[tag.type]
    before = rig.holds(config)
    for nth in range(1, 6):
        rig.sim.poke(*tag, config, before)
        rig.sim.before(nth, f'fault damage 1 {offset}', only='read')
        rig.call('Lock', 4, 2, force=True)
        assert rig.holds(config) == after
        rig.sim.cancel()


def test_lf1s_that_refuses_to_write_page_1_locks_with_its_own_command(rig):
    rig.start('lf1s', HITAG_S, settings={'writes-page-1': False})
    result = rig.call('Lock', 4, 8, force=True)
    assert (result['written'], rig.holds(1)) == ([1], 'CA00E0AA')
    assert 'may be unable to unlock' in result['warning']
    assert rig.sent('write') == ['hitag-s-write-page'] + ['hitag-s-lock'] * 3

    error = rig.refused('Unlock', 4, 2, force=True)
    assert 'may be unable to write the configuration' in error.message
    assert rig.client.next('WriteFailed')[1]['unwritten'] == [1]
    rig.call('Lock', 1, 3, force=True)
    assert rig.holds(1) == 'CA03E0AA'


@pytest.mark.parametrize('driver, tag, config', [
    ('lf1s', HITAG_S, 'CA0080AA'), ('tagtracer', HITAG_S, 'CA0080AA'),
    ('rwd-qt', HITAG_S, 'CA0080AA'), ('tagtracer', HITAG2, '26AA4854'),
    ('rwd-qt', HITAG2, '26AA4854'), ('tagtracer', EM4X50, '00000405')], ids=label)
def test_write_works_after_unlock_on_a_chip_that_obeys_only_after_a_power_up(rig, driver, tag,
                                                                             config):
    rig.start(driver, tag, {CONFIG_PAGE[tag.type]: config}, settings={'tag-config': 'power-up'})
    rig.present(tag)
    rig.call('Unlock', 4, 2, force=True)
    assert rig.call('Write', 4, pattern([4]))['written'] == [4]


@pytest.mark.parametrize('driver, caveat', [('lf1s', True), ('rwd-qt', False)])
def test_reader_that_may_be_unable_to_unlock_says_so_beforehand(rig, driver, caveat):
    message = rig.start(driver, HITAG_S).refused('Lock', 4, 2).message
    assert 'It can be undone' in message and ('another reader' in message) == caveat
