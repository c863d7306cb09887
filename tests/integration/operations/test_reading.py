"""Read, Dump, Describe and PageCount."""
import pytest
from gi.repository import GLib

from integration.operations.rig import (EM4100, EM4X50, HITAG1, HITAG2, HITAG_S, PAIRS, USER_PAGES,
                                        label, pattern, twin)
from support.programs import until

SIZES = {'hitag-s': 64, 'hitag1': 64, 'hitag2': 8, 'em4x50': 34}
UNREADABLE = {'hitag1': range(2, 16), 'em4x50': [0]}
ROLES = {
    'hitag-s': ['uid', 'configuration'] + ['user'] * 62,
    'hitag1': ['uid', 'configuration', 'key', 'key'] + ['secret'] * 12 + ['user'] * 48,
    'hitag2': ['uid', 'password', 'reserved', 'configuration'] + ['user'] * 4,
    'em4x50': ['password', 'protection', 'configuration'] + ['user'] * 29 + ['uid', 'device-id'],
}
PASSWORD = '13572468'


@pytest.mark.parametrize('driver, tag', PAIRS, ids=label)
def test_every_reader_shows_the_same_memory(rig, driver, tag):
    user = USER_PAGES[tag.type]
    # A protection word that is not zero shows that it is not hidden.
    protection = {1: '00001F1F'} if tag is EM4X50 else {}
    rig.start(driver, tag, {user.start: pattern(user)} | protection)
    memory = rig.memory()

    assert rig.client.properties(rig.path, 'Memory1')['PageCount'] == SIZES[tag.type]
    assert rig.read(user[1], 3) == pattern(user[1:4])
    assert rig.read(user[-1]) == pattern(user[-1:])
    assert rig.dump(token='mine') == {
        page: ('protected', b'') if page in UNREADABLE.get(tag.type, ())
        else ('ok', memory[4 * page:4 * page + 4]) for page in range(SIZES[tag.type])}
    progress = [each.args[1:] for each in rig.client.named('Progress') if each.args[0] == 'mine']
    assert progress == sorted(progress) and progress[-1][0] == progress[-1][1]

    described = rig.call('Describe')
    assert (described['type'], described['page-count']) == (tag.type, SIZES[tag.type])
    assert described['roles'] == ROLES[tag.type]
    assert described['access'][user.start] == 'read-write'
    assert described['access'][ROLES[tag.type].index('uid')] == 'read-only'
    assert rig.sent('write') == []
    rig.assert_never_removed()


@pytest.mark.parametrize('driver', ['lf1s', 'rwd-qt'])
@pytest.mark.parametrize('config', ['C90000AA', 'CB0000AA'], ids=['stated', 'reserved-size'])
def test_small_hitag_s_has_its_true_size(rig, driver, config):
    rig.start(driver, HITAG_S, {1: config}, pages=8)
    until(lambda: rig.client.properties(rig.path, 'Memory1')['PageCount'] == 8, 'the size')
    assert b''.join(data for _, data in rig.dump().values()) == rig.memory()
    assert rig.call('Describe')['lock-groups'] == [(1, 1), (2, 2), (4, 2), (6, 2)]
    assert rig.refused('Read', 7, 2).name == 'InvalidArgs'


@pytest.mark.parametrize('order', ['air', 'reversed'])
def test_hitag_s_page_1_is_shown_in_air_order(rig, order):
    rig.start('rwd-qt', HITAG_S, {1: 'CA0180AA'}, settings={'hitag-s-order': order})
    assert rig.read(0, 2).hex().upper() == HITAG_S.id + 'CA0180AA'
    described = rig.call('Describe')
    assert [page for page, word in enumerate(described['access']) if word == 'locked'] == [
        2, 3, 4, 5]
    assert 'Locked against writing: pages 2-5.' in described['configuration']


def test_hitag1_page_1_is_shown_in_air_order(rig):
    rig.start('rwd-qt', HITAG1, settings={'hitag1-order': 'reversed'})
    assert rig.read(1).hex().upper() == 'FF77AA00'
    rig.call('Lock', 16, 4, force=True)
    assert rig.holds(1) == 'F777AA00'


def test_hitag_s_page_1_of_unclear_order_is_uncertain_and_never_written(rig):
    rig.start('rwd-qt', HITAG_S, {1: 'CA0000C5'})
    assert rig.dump()[1][0] == 'uncertain'
    assert 'may reverse' in rig.refused('Read', 1, 1).message
    assert rig.refused('Lock', 4, 2, force=True).name == 'Protected'
    assert rig.refused('Write', 1, bytes.fromhex('CA0080CA'), force=True).name == 'Protected'
    assert rig.write_attempts() == 0


def test_hidden_words_are_not_passed_off_as_zeros(rig):
    rig.start('tagtracer', EM4X50, {0: PASSWORD, 1: '05070000', 5: '11111111', 8: '22222222'})
    dump = rig.dump()
    assert [dump[word] for word in (4, 5, 6, 7, 8)] == [
        ('ok', bytes(4)), *[('protected', b'')] * 3, ('ok', b'\x22' * 4)]
    assert rig.refused('Read', 4, 2).name == 'Protected'
    assert rig.read(5, 2, password=PASSWORD) == b'\x11' * 4 + bytes(4)
    assert rig.call('Describe')['access'][4:9] == ['read-write', *['hidden'] * 3, 'read-write']


def test_open_word_before_the_hidden_range_proves_nothing_of_it(rig):
    rig.start('tagtracer', EM4X50, {0: PASSWORD, 1: '05070000', 3: pattern(range(3, 8))})
    assert rig.refused('Read', 3, 4).name == 'Protected'


def test_login_lost_in_a_dip_of_the_field_does_not_make_zeros_data(rig):
    rig.start('tagtracer', EM4X50, {0: PASSWORD, 1: '05070000', 5: pattern([5, 6, 7])})
    for nth in range(2, 8):
        rig.sim.before(nth, 'place %s %s' % EM4X50, only='read')
        assert rig.read(5, 3, password=PASSWORD) == pattern([5, 6, 7])


def test_zeros_are_uncertain_until_an_earlier_word_shows_something(rig):
    rig.start('tagtracer', EM4X50, {0: PASSWORD, 1: '01050000', 4: '11111111', 8: '22222222'})
    dump = rig.dump()
    assert {dump[word] for word in range(1, 8)} == {('uncertain', bytes(4))}
    assert {dump[word] for word in range(9, 32)} == {('ok', bytes(4))}
    assert rig.refused('Read', 4, 1).name == 'Protected'
    assert rig.read(20) == bytes(4)
    assert rig.dump(password=PASSWORD)[4] == ('ok', b'\x11' * 4)


def test_wrong_password_answered_as_good_does_not_make_zeros_data(rig):
    rig.start('tagtracer', EM4X50, {0: PASSWORD, 1: '05070000', 5: '11111111'},
              settings={'wrong-password': 'L'})
    assert rig.refused('Read', 5, 1, password='00000001').name == 'Protected'
    assert rig.dump(password='00000001')[5][0] != 'ok'


def test_secret_pages_are_protected(rig):
    rig.start('lf1s', HITAG1, {1: 'FF76AA00'})
    error = rig.refused('Read', 30, 4)
    assert error.name == 'Protected' and '30' in error.message
    assert [page for page, (state, _) in rig.dump().items() if state == 'protected'] == list(
        range(2, 32))
    assert 'Pages 32-63 are public, and 16-31 secret.' in rig.call('Describe')['configuration']


@pytest.mark.parametrize('driver, offset', [('lf1s', 5), ('tagtracer', 4), ('rwd-qt', 2)])
def test_damaged_reply_is_not_returned(rig, driver, offset):
    rig.start(driver, HITAG1, {32: pattern([32, 33])})
    for nth in (1, 2, 3):
        rig.sim.before(nth, f'fault damage 1 {offset}', only='read')
        assert rig.read(32, 2) == pattern([32, 33])
        rig.sim.cancel()
    rig.assert_never_removed()


@pytest.mark.parametrize('driver', ['lf1s', 'tagtracer', 'rwd-qt'])
def test_one_missed_read_does_not_make_a_page_protected(rig, driver):
    rig.start(driver, HITAG1)
    rig.sim.before(6, 'fault miss', only='read')
    assert {state for page, (state, _) in rig.dump().items() if page >= 16} == {'ok'}


@pytest.mark.parametrize('driver', ['lf1s', 'tagtracer', 'rwd-qt'])
def test_read_never_mixes_two_tags(rig, driver):
    rig.start(driver, HITAG1, {16: pattern(range(16, 64))})
    rig.sim.before(5, 'place %s %s' % twin(HITAG1), only='read')
    assert rig.refused('Read', 16, 48).name == 'TagLost'


def test_wrong_arguments_are_refused_before_the_reader_is_asked(rig):
    rig.start('tagtracer', HITAG2)
    for method, args, options in [
            ('Read', (8, 1), {}), ('Read', (7, 2), {}), ('Read', (4, 0), {}),
            ('Read', (2**32 - 1, 2), {}), ('Read', (4, 2**32 - 1), {}),
            ('Read', (4, 1), {'colour': 'red'}), ('Read', (4, 1), {'force': 'yes'}),
            ('Read', (4, 1), {'password': '1234'}), ('Read', (4, 1), {'password': 'MIKRMIKR'}),
            ('Read', (4, 1), {'timeout_ms': 600001}),
            ('Read', (4, 1), {'timeout_ms': GLib.Variant('i', 5)}),
            ('Write', (4, b''), {}), ('Write', (4, b'abc'), {}), ('Write', (7, bytes(8)), {}),
            ('Write', (4, bytes(4096)), {}), ('Write', (4, bytes(4)), {'read': True}),
            ('Lock', (6, 4), {'force': True}), ('Unlock', (4, 0), {'force': True}),
            ('SetPassword', ('secret',), {'force': True})]:
        assert rig.refused(method, *args, **options).name == 'InvalidArgs', (method, args, options)
    assert rig.sent('read') + rig.sent('write') + rig.sent('login') == []


def test_tag_without_memory_has_no_memory_interface(rig):
    rig.start('lf1s', EM4100)
    assert 'org.rfidd.Memory1' not in rig.client.objects()[rig.path]
    assert rig.refused('Halt').name == 'NotSupported'
