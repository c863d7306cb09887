"""Memory1 on NTAG and Ultralight tags: locks, one-way bits and the password."""
import pytest

from integration.operations.rig import Tag, pattern
from support import nfc

NTAG = Tag(*nfc.NTAG)
PASSWORD, WRONG = '11223344', '99999999'


def start(rig, pages=nfc.NTAG213, memory=None, **settings):
    named = {name.replace('_', '-'): value for name, value in settings.items()}
    return rig.start('pn532', NTAG, memory, pages, named)


def protect(first, access):
    """The memory of an NTAG213 that has a password."""
    return {41: f'040000{first:02X} {access:02X}050000 {PASSWORD}'.replace(' ', '')}


def wrong_passwords(rig):
    return rig.sim.tag_stats(*rig.tag)['wrong_passwords']


def test_each_chip_is_named_and_only_its_user_pages_are_safe(rig):
    start(rig)
    for number, (pages, version, chip, count, user_end) in enumerate((
            (nfc.NTAG213, 'own', 'NTAG213', 45, 40), (nfc.NTAG215, 'own', 'NTAG215', 135, 130),
            (nfc.NTAG216, 'own', 'NTAG216', 231, 226),
            (nfc.EV1_SMALL, 'own', 'MIFARE Ultralight EV1', 20, 16),
            (nfc.EV1, 'own', 'MIFARE Ultralight EV1', 41, 36),
            (nfc.ULTRALIGHT, 'own', 'MIFARE Ultralight', 16, 16),
            (nfc.NTAG203, 'own', 'Type 2 tag', 42, 40),
            (nfc.ULTRALIGHT_C, 'own', 'Type 2 tag', 42, 40),
            (nfc.NTAG213, 'silent', 'Type 2 tag', 42, 40),
            (nfc.EV1, 'silent', 'MIFARE Ultralight', 16, 16),
            (nfc.NTAG216, 'unknown', 'Type 2 tag', 16, 16))):
        tag = Tag('ntag', f'04{number:012X}')
        rig.sim.set('get-version', version)
        rig.sim.peek(*tag, pages=pages)
        rig.present(tag)
        told = rig.call('Describe')
        assert (told['chip'], told['page-count']) == (chip, count)
        assert [page for page, role in enumerate(told['roles']) if role == 'user'] == [
            *range(4, user_end)]
        data = pattern(range(user_end - 5, user_end))
        rig.call('Write', user_end - 5, data)
        held = rig.memory()
        assert held[4 * (user_end - 5):4 * user_end] == data
        assert rig.dump() == {
            page: ('protected', b'') if role == 'password' else ('ok', held[4 * page:][:4])
            for page, role in enumerate(told['roles'])}
        for page in 2, 3, *range(user_end, count):
            assert rig.refused('Write', page, b'\xFF' * 4).name == 'Dangerous'
        assert rig.refused('Write', 1, bytes(4), force=True).name == 'Protected'
        assert rig.memory() == held


def test_verdict_says_what_is_permanent(rig):
    start(rig)
    for page, data, permanent, words in (
            (2, '00003000', True, 'permanently locks pages 4-5'),
            (2, '00000200', True, 'freezes the lock bits for pages 4-9'),
            (3, 'E110120F', True, 'never be cleared'),
            (40, '01080000', True, 'permanently locks pages 16-17, 38-39'),
            (41, '04000010', False, 'requires the password to write pages 16-44'),
            (41, '44000AFF', False, 'in place of some user data'),
            (42, '40050000', True, 'permanently locks pages 41-42'),
            (42, '03050000', False, '(3 in a row). If the limit is ever reached'),
            (43, PASSWORD, False, 'No page needs the password')):
        told = rig.call('Write', page, bytes.fromhex(data), force=True, dry_run=True)
        assert (told['dangerous'], told['permanent']) == (True, permanent), told
        assert words in told['summary'] and PASSWORD not in told['summary']
    assert rig.write_attempts() == 0


def test_bit_that_cannot_change_is_refused_before_any_page_is_written(rig):
    start(rig, memory={2: '1D481200', 40: '010002BD', 42: '40050000'})
    rig.present(NTAG)
    for first, data, words in (
            (2, '00000200', 'permanent'), (2, '00001000', 'never be cleared'),
            (2, '00003200', 'frozen'), (3, '00000000', 'never be cleared'),
            (39, 'AAAAAAAA 00000200', 'permanent'), (40, '05000200', 'frozen'),
            (41, '04000010', 'locked'), (4, 'AAAAAAAA' * 2, 'locked'),
            (15, 'AAAAAAAA' * 2, 'locked')):
        error = rig.refused('Write', first, bytes.fromhex(data), force=True)
        assert error.name == 'Protected' and words in error.message, (first, data, error)
    assert rig.write_attempts() == 0


@pytest.mark.parametrize('pages, first, count, lock_page, bits', [
    (nfc.NTAG213, 14, 6, 40, '030000BD'), (nfc.NTAG215, 112, 18, 130, 'C00000BD'),
    (nfc.NTAG216, 208, 18, 226, '003000BD')])
def test_lock_sets_the_chips_own_bits_and_cannot_be_undone(rig, pages, first, count, lock_page,
                                                           bits):
    start(rig, pages)
    assert rig.refused('Lock', first, count).name == 'Dangerous'
    assert 'whole groups' in rig.refused('Lock', 16, 1, force=True).message
    assert rig.call('Lock', first, count, force=True)['permanent']
    assert (rig.holds(2), rig.holds(lock_page)) == ('1D4800C0' if first < 16 else '1D480000', bits)
    access = rig.call('Describe')['access']
    assert [page for page in range(pages) if access[page] == 'locked'] == [
        *range(first, first + count)]
    assert rig.call('Lock', first, count, force=True)['written'] == []
    assert rig.refused('Unlock', first, count, force=True).name == 'Protected'
    assert rig.refused('Write', first, bytes(4)).name == 'Protected'
    rig.call('Write', first - 1, bytes(4))


def test_password_is_set_required_and_removed(rig):
    start(rig)
    told = rig.call('SetPassword', PASSWORD, required=True, force=True)
    assert (told['planned'], told['unverified'], told['locks-out']) == ([43, 41], [], False)
    assert 'password' in rig.refused('Write', 4, b'data').message and rig.write_attempts() == 2
    rig.call('Write', 4, b'data', password=PASSWORD)
    assert rig.read(4) == b'data'

    rig.call('SetPassword', 'AABBCCDD', password=PASSWORD, required=True, read=True, force=True)
    assert rig.read(4, password='AABBCCDD') == b'data'
    assert rig.refused('Read', 4, 1).name == 'Protected'
    assert [page for page, (state, _) in rig.dump().items() if state == 'ok'] == [0, 1, 2, 3]

    rig.call('SetPassword', 'FFFFFFFF', password='AABBCCDD', required=False, force=True)
    assert rig.holds(41, 3) == '040000FF00050000FFFFFFFF' and wrong_passwords(rig) == 0
    rig.assert_never_removed()


def test_hidden_pages_never_pass_for_the_pages_that_the_tag_sends_instead(rig):
    start(rig, memory={4: pattern(range(4, 40))} | protect(18, 0x80))
    assert 'Hidden: pages 18-42.' in rig.call('Describe')['configuration']
    assert rig.read(16, 2) == pattern((16, 17))
    assert rig.refused('Read', 16, 4).name == 'Protected'
    assert rig.refused('Write', 16, bytes(16)).name == 'Protected' and not rig.write_attempts()
    rig.call('Write', 16, bytes(8))
    rig.sim.set('get-version', 'silent')
    rig.present(NTAG)
    assert set(rig.dump()) == set(range(16))


def test_wrong_password_costs_one_attempt_and_none_is_guessed(rig):
    start(rig, memory=protect(4, 0x82))
    rig.dump()
    rig.call('Describe')
    rig.refused('Write', 4, bytes(4))
    rig.refused('SetPassword', WRONG, force=True)
    assert rig.sent('login') == []
    assert rig.refused('Read', 4, 1, password=WRONG).name == 'Protected'
    assert wrong_passwords(rig) == 1
    rig.read(4, password=PASSWORD)

    rig.sim.before(1, 'fault drop 2', only='login')
    assert rig.refused('Read', 4, 1, password=WRONG).name == 'Timeout'
    assert wrong_passwords(rig) == 2
    rig.sim.before(1, 'fault ignore', only='write')
    error = rig.refused('SetPassword', WRONG, password=PASSWORD, force=True)
    assert 'old or the new password' in error.message and wrong_passwords(rig) == 2


def test_login_is_renewed_after_the_tag_has_lost_power(rig):
    start(rig, memory=protect(4, 0x80))
    rig.sim.before(3, f'place ntag {NTAG.id}', only='write')
    rig.call('Write', 4, pattern(range(4, 12)), password=PASSWORD)
    assert rig.memory()[16:48] == pattern(range(4, 12))


def test_tag_that_takes_another_tags_place_is_not_written(rig):
    start(rig)
    other = Tag('ntag', '04010203040506')
    rig.sim.before(3, f'place ntag {other.id}', only='write')
    assert rig.refused('Write', 8, pattern(range(8, 16))).name == 'TagLost'
    assert rig.client.next('WriteFailed')[1] == {
        'written': [8, 9], 'unknown': [10], 'unwritten': [*range(11, 16)]}
    assert rig.write_attempts(other) == 0
