"""The safe write: checks first, configuration last, everything read back, nothing repeated."""
import pytest

from integration.operations.rig import (CONFIG_PAGE, EM4X50, HITAG1, HITAG2, HITAG_S, PAIRS,
                                        USER_PAGES, label, pattern)

DRIVERS = ['lf1s', 'tagtracer', 'rwd-qt']
DANGEROUS = {'hitag-s': [1], 'hitag1': [1, 2, 3], 'hitag2': [1, 2, 3], 'em4x50': [0, 1, 2]}


@pytest.mark.parametrize('driver, tag', PAIRS, ids=label)
def test_write_changes_the_named_pages_and_no_other(rig, driver, tag):
    rig.start(driver, tag)
    pages = USER_PAGES[tag.type][1:10]
    before = rig.memory()

    planned = rig.call('Write', pages.start, pattern(pages), dry_run=True)
    assert (planned['planned'], planned['written'], planned['dry-run']) == (list(pages), [], True)
    assert rig.write_attempts() == 0

    result = rig.call('Write', pages.start, pattern(pages))
    assert (result['written'], result['unverified']) == (list(pages), [])
    assert not (result['dangerous'] or result['permanent'] or result['locks-out'])
    assert rig.memory() == before[:4 * pages.start] + pattern(pages) + before[4 * pages.stop:]
    assert rig.sim.tag_stats(*tag)['writes'] == len(pages)

    before = rig.memory()
    for page in DANGEROUS[tag.type]:
        verdicts = [rig.refused('Write', page, before[4 * page:4 * page + 4], dry_run=dry_run)
                    for dry_run in (True, False)]
        assert {(error.name, error.message) for error in verdicts} == {
            ('Dangerous', verdicts[0].message)}
        assert f'page {page}' in verdicts[0].message
    uid_page = 32 if tag is EM4X50 else 0
    assert rig.refused('Write', uid_page, bytes(4), force=True).name == 'Protected'
    assert rig.sim.tag_stats(*tag)['writes'] == len(pages)
    assert rig.client.named('WriteFailed') == []
    rig.assert_never_removed()


@pytest.mark.parametrize('driver, tag, commands', [
    ('lf1s', HITAG1, ['hitag1-write-page'] * 2 + ['hitag1-write-block', 'hitag1-write-page']),
    ('rwd-qt', HITAG1, ['write-block', 'write-block', 'write-page']),
    ('rwd-qt', HITAG_S, ['write-block', 'write-block', 'write-page'])], ids=label)
def test_blocks_are_used_where_they_fit(rig, driver, tag, commands):
    rig.start(driver, tag)
    rig.call('Write', 34, pattern(range(34, 41)))
    assert rig.sent('write') == commands
    assert any(name.endswith('read-block') for name in rig.sent('read'))


@pytest.mark.parametrize('driver, tag, config, first', [
    ('lf1s', HITAG_S, 'CA0040AA', 4), ('rwd-qt', HITAG1, 'FB77AA00', 18),
    ('tagtracer', HITAG2, '16AA4854', 4), ('tagtracer', EM4X50, '00000607', 4)], ids=label)
def test_one_locked_page_refuses_the_whole_request(rig, driver, tag, config, first):
    rig.start(driver, tag, {CONFIG_PAGE[tag.type]: config})
    for dry_run in (True, False):
        error = rig.refused('Write', first, pattern(range(4)), dry_run=dry_run)
        assert error.name == 'Protected' and f'pages {first + 2}-{first + 3}' in error.message
    assert rig.write_attempts() == 0


@pytest.mark.parametrize('driver, tag, page, data, words, flag', [
    ('lf1s', HITAG_S, 1, 'CA8000AA', 'lock this reader out', 'locks-out'),
    ('rwd-qt', HITAG_S, 1, 'CA0400AA', 'lock this reader out', 'locks-out'),
    ('lf1s', HITAG_S, 1, 'CA0200AA', 'permanent', 'permanent'),
    ('lf1s', HITAG1, 1, 'FF67AA00', 'permanent', 'permanent'),
    ('tagtracer', HITAG2, 3, '0EAA4854', 'lock this reader out', 'locks-out'),
    ('rwd-qt', HITAG2, 3, '06000000', 'lock this reader out', 'locks-out'),
    ('tagtracer', HITAG2, 3, '86AA4854', 'permanent', 'permanent'),
    ('tagtracer', EM4X50, 1, '00000102', 'permanent', 'permanent')], ids=label)
def test_verdict_says_what_cannot_be_taken_back(rig, driver, tag, page, data, words, flag):
    rig.start(driver, tag)
    error = rig.refused('Write', page, bytes.fromhex(data))
    assert error.name == 'Dangerous' and words in error.message
    planned = rig.call('Write', page, bytes.fromhex(data), force=True, dry_run=True)
    assert planned['dangerous'] and planned[flag] and words in planned['summary']
    assert rig.write_attempts() == 0

    result = rig.call('Write', page, bytes.fromhex(data), force=True)
    assert result['written'] == [page] and result['summary'] == planned['summary']
    assert rig.holds(page) == data


@pytest.mark.parametrize('driver', ['lf1s', 'rwd-qt'])
def test_configuration_is_written_after_the_pages_that_it_locks(rig, driver):
    rig.start(driver, HITAG_S)
    data = bytes.fromhex('CA0180AA') + pattern(range(2, 6))
    assert rig.call('Write', 1, data, force=True)['planned'] == [2, 3, 4, 5, 1]
    assert rig.holds(1, 5) == data.hex().upper()


@pytest.mark.parametrize('driver', DRIVERS)
def test_write_that_was_not_stored_fails_to_verify(rig, driver):
    rig.start(driver, HITAG1)
    rig.sim.before(2, 'fault lost-write on', only='write')
    error = rig.refused('Write', 35, pattern([35, 36, 37]), token='mine')
    token, pages = rig.client.next('WriteFailed')
    assert (error.name, token, pages['written']) == ('VerifyFailed', 'mine', [35])
    assert sorted(pages['unwritten'] + pages['unknown']) == [36, 37]
    assert 'page 35' in error.message


def test_configuration_is_left_alone_when_user_pages_fail_to_verify(rig):
    rig.start('lf1s', HITAG_S)
    rig.sim.before(1, 'fault lost-write on', only='write')
    data = bytes.fromhex('CA0300AA') + pattern([2, 3])
    assert rig.refused('Write', 1, data, force=True).name == 'VerifyFailed'
    assert 1 in rig.client.next('WriteFailed')[1]['unwritten']
    assert all(each.data[4] != 1 for each in rig.sim.host_commands() if each.kind == 'write')


@pytest.mark.parametrize('driver', DRIVERS)
@pytest.mark.parametrize('fault, attempts', [('drop', 1), ('ignore', 2)])
def test_after_a_lost_reply_the_page_is_read_before_it_is_written_again(rig, driver, fault,
                                                                        attempts):
    rig.start(driver, HITAG1)
    rig.sim.before(1, f'fault {fault}', only='write')
    assert rig.call('Write', 33, pattern([33]))['written'] == [33]
    kinds = ' '.join(each.kind for each in rig.sim.host_commands() if each.kind in 'read write')
    assert kinds.count('write') == attempts and 'write write' not in kinds
    assert rig.sim.tag_stats(*HITAG1)['writes'] == 1
    rig.assert_never_removed()


@pytest.mark.parametrize('driver', ['lf1s', 'rwd-qt'])
def test_torn_block_is_completed(rig, driver):
    rig.start(driver, HITAG1)
    rig.sim.fault('torn-write')
    assert rig.call('Write', 32, pattern(range(32, 36)))['written'] == [32, 33, 34, 35]
    assert rig.read(32, 4) == pattern(range(32, 36))


def test_hidden_word_is_written_and_called_unverified(rig):
    rig.start('tagtracer', EM4X50, {0: '13572468', 1: '05060000'}, settings={'write-echo': 10})
    result = rig.call('Write', 4, pattern([4, 5]))
    assert (result['written'], result['unverified']) == ([4, 5], [5])
    assert rig.call('Write', 5, pattern([5], 1), password='13572468')['unverified'] == []
    assert rig.holds(4, 2) == (pattern([4]) + pattern([5], 1)).hex().upper()


def test_unverified_word_is_unknown_when_the_write_is_cut_short(rig):
    rig.start('tagtracer', EM4X50, {0: '13572468', 1: '05050000'})
    rig.sim.before(3, 'remove', only='write')
    assert rig.refused('Write', 4, pattern(range(4, 8))).name == 'TagLost'
    assert rig.client.next('WriteFailed')[1] == {
        'written': [4], 'unknown': [5, 6], 'unwritten': [7]}


def test_page_that_should_be_readable_and_is_not_fails_to_verify(rig):
    rig.start('lf1s', HITAG1)
    rig.sim.after(1, 'poke %s %s 1 FF76AA00' % HITAG1, only='write')
    assert rig.refused('Write', 16, pattern([16])).name == 'VerifyFailed'
    assert rig.client.next('WriteFailed')[1]['unknown'] == [16]


@pytest.mark.parametrize('driver', ['tagtracer', 'rwd-qt'])
def test_command_that_may_have_hit_an_earlier_page_has_that_page_read_again(rig, driver):
    rig.start(driver, HITAG1)
    rig.sim.before(2, 'fault ignore', only='write')
    rig.sim.before(2, 'poke %s %s 32 DEADBEEF' % HITAG1, only='write')
    assert rig.call('Write', 32, pattern([32, 33]))['written'] == [32, 33]
    assert rig.sim.peek(*HITAG1, 32, 2) == pattern([32, 33])


def test_progress_and_failure_go_to_the_caller_alone(rig, connect):
    onlooker = connect()
    rig.start('lf1s', HITAG_S)
    rig.sim.before(12, 'remove', only='write')
    assert rig.refused('Write', 16, pattern(range(16, 48))).name == 'TagLost'
    assert rig.client.named('Progress') and rig.client.named('WriteFailed')
    onlooker.objects()
    assert onlooker.named('Progress') + onlooker.named('WriteFailed') == []
