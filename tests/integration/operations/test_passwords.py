"""Logins and SetPassword."""
import pytest

from integration.operations.rig import EM4X50, HITAG1, HITAG2, HITAG_S, READER, label, pattern

OLD, NEW = '13572468', 'C0FFEE42'
PASSWORD_PAGE = {'em4x50': 0, 'hitag2': 1}


@pytest.mark.parametrize('answer', ['N', 'L'])
@pytest.mark.parametrize('tag', [EM4X50, HITAG2], ids=label)
def test_password_is_changed_with_the_old_one_only(rig, tag, answer):
    page = PASSWORD_PAGE[tag.type]
    rig.start('tagtracer', tag, {page: OLD}, settings={'wrong-password': answer})
    unforced = rig.refused('SetPassword', NEW, password=OLD)
    assert unforced.name == 'Dangerous'
    assert rig.refused('SetPassword', NEW, force=True).name == 'Protected'
    assert rig.refused('SetPassword', NEW, force=True, password=NEW).name == 'Protected'
    assert rig.holds(page) == OLD

    result = rig.call('SetPassword', NEW, force=True, password=OLD)
    assert (result['written'], rig.holds(page)) == ([page], NEW)
    told = (unforced.message + result['summary'] + rig.daemon.log).upper()
    assert OLD not in told and NEW not in told
    rig.assert_never_removed()


def test_em4x50_password_check_guards_user_words(rig):
    rig.start('tagtracer', EM4X50, {2: '0305A25A'})
    assert rig.call('SetPassword', NEW, force=True, required=True)['written'] == [0, 2]
    assert rig.holds(0, 3) == NEW + '00000000' + '0305A35A'
    assert rig.refused('Write', 5, pattern([5])).name == 'Protected'
    assert rig.call('Write', 5, pattern([5]), password=NEW)['written'] == [5]
    rig.call('SetPassword', NEW, force=True, password=NEW, required=False)
    assert rig.call('Write', 6, pattern([6]))['written'] == [6]


@pytest.mark.parametrize('tag, answer', [(EM4X50, 'N'), (HITAG2, 'N'), (HITAG2, 'L')], ids=label)
def test_password_change_that_goes_wrong_ends_with_a_known_password(rig, tag, answer):
    page = PASSWORD_PAGE[tag.type]
    rig.start('tagtracer', tag, settings={'login-outlives-auto': False, 'wrong-password': answer})
    for count, fault in enumerate(['drop', 'ignore', 'torn-write'], 1):
        rig.sim.poke(*tag, page, OLD)
        rig.sim.before(1, f'fault {fault}', only='write')
        result = rig.call('SetPassword', NEW, force=True, password=OLD)
        assert (result['written'], result['unverified'], rig.holds(page)) == ([page], [], NEW)
        assert rig.sim.tag_stats(*tag)['writes'] == count


def test_password_is_unknown_where_neither_the_reply_nor_a_login_tells(rig):
    rig.start('tagtracer', EM4X50, {0: OLD}, settings={'wrong-password': 'L'})
    rig.sim.before(1, 'fault drop', only='write')
    error = rig.refused('SetPassword', NEW, force=True, password=OLD)
    assert error.name == 'Timeout' and 'old or the new password' in error.message
    assert rig.client.next('WriteFailed')[1]['unknown'] == [0]
    assert rig.write_attempts() == 1


def test_wrong_password_answered_as_good_is_found_before_a_hitag2_is_written(rig):
    rig.start('tagtracer', HITAG2, {1: OLD}, settings={'wrong-password': 'L'})
    for dry_run in (True, False):
        assert rig.refused('Write', 4, pattern([4]), dry_run=dry_run).name == 'Protected'
    assert rig.sent('write') == []


def test_password_that_was_not_stored_is_not_reported_as_set(rig):
    rig.start('tagtracer', EM4X50, {0: OLD})
    rig.sim.fault('lost-write', True)
    assert rig.refused('SetPassword', NEW, force=True, password=OLD).name == 'VerifyFailed'


@pytest.mark.parametrize('outlives', [True, False])
def test_one_clients_login_never_serves_another(rig, connect, outlives):
    rig.start('tagtracer', HITAG2, {1: OLD, 4: pattern([4])},
              settings={'login-outlives-auto': outlives})
    other = connect()
    calls = [(rig.begin('Read', 4, 1, password=OLD), other.begin(rig.path, 'Read', 4, 1))
             for _ in range(3)]
    for owner, stranger in calls:
        assert bytes(owner.result()) == pattern([4])
        assert stranger.wait().error.name == 'Protected'
    assert rig.refused('Read', 4, 1).name == 'Protected'


def test_rwd_qt_takes_hitag2_passwords_from_its_settings(rig):
    rig.start('rwd-qt', HITAG2)
    assert rig.refused('Read', 4, 1, password=OLD).name == 'NotSupported'
    assert 'hitag2-password' in rig.refused('SetPassword', NEW).message
    result = rig.call('SetPassword', NEW, force=True)
    assert result['locks-out'] and result['written'] == result['unverified'] == [1]
    rig.wait(Tags=[])
    rig.call(READER, 'Configure', hitag2_password=NEW)
    rig.wait(Tags=[rig.path])
    assert rig.read(1).hex().upper() == NEW


@pytest.mark.parametrize('driver, tag', [('lf1s', HITAG_S), ('tagtracer', HITAG1)], ids=label)
def test_chip_without_a_password_takes_none(rig, driver, tag):
    rig.start(driver, tag)
    assert rig.refused('SetPassword', NEW, force=True).name == 'NotSupported'
    assert rig.refused('Read', 32, 1, password=OLD).name == 'NotSupported'
