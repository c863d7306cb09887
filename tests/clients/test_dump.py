"""rfidctl dump, show and restore, and the files between them."""
import json

import pytest

from support.commands import leave, rows

HITAG_S = ('hitag-s', '21A5B473')
OTHER_HITAG_S = ('hitag-s', '311E4572')
HITAG2 = ('hitag2', '04B1201B')
EM4X50 = ('em4x50', '0307030A')
SMALL_HITAG_S = '21A5B473 C90000AA 48544F4E 4D494B52 11111111 22222222 33333333 44444444'.split()
HITAG2_PAGES = '0A0B0C0D 4D494B52 00000000 06AA4854 11111111 22222222 33333333 44444444'.split()


def native(tag_type, pages, **changes):
    return json.dumps({
        'format': 'rfidd-dump', 'version': 1, 'type': tag_type, 'page-count': len(pages),
        'pages': [{'page': page, 'state': 'ok', 'data': data} for page, data in enumerate(pages)],
        **changes})


def proxmark(file_type, pages):
    return json.dumps({'Created': 'proxmark3', 'FileType': file_type, 'Card': {'UID': pages[0]},
                       'blocks': {str(page): data for page, data in enumerate(pages)}})


def binary(pages):
    return bytes.fromhex(''.join(pages))


def mirrored(data):
    return bytes(int(f'{byte:08b}'[::-1], 2) for byte in data)


@pytest.fixture
def file(tmp_path):
    def save(contents):
        (tmp_path / 'file').write_bytes(contents if isinstance(contents, bytes)
                                        else contents.encode())
        return 'file'
    return save


def test_map_shows_each_page_with_its_role_and_lock(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    sim.poke(*HITAG_S, 1, 'C90080AA')
    screen = rfidctl('dump').out
    assert rows(screen)[2] == ['PAGE', 'HEX', 'TEXT', 'ROLE', 'ACCESS']
    assert ['0', '21A5B473', '!..s', 'uid', 'read-only'] in rows(screen)
    assert ['4', '00000000', '....', 'user', 'locked'] in rows(screen)
    assert ['7', '575F4F4B', 'W_OK', 'user', 'read-write'] in rows(screen)
    assert '4-5' in screen.split('\n\n')[-1]
    rfidctl('dump', 'saved')
    assert rfidctl('show', 'saved').out == screen
    assert rfidctl.json('dump') == {'reader': 'front', **rfidctl.json('show', 'saved')}
    assert 'Reading [' in leave(rfidctl.terminal('dump'))


def test_each_format_carries_user_pages_to_another_tag(rfidctl, desk, tmp_path):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    sim.poke(*HITAG_S, 4, binary(SMALL_HITAG_S[4:]))
    for arguments in (['own.json'], ['theirs.json', '--as', 'proxmark'], ['raw.BIN']):
        assert rfidctl('dump', *arguments).err == ''
        assert (tmp_path / arguments[0]).stat().st_mode & 0o777 == 0o600
    assert (tmp_path / 'raw.BIN').read_bytes() == binary(SMALL_HITAG_S)
    assert json.loads((tmp_path / 'theirs.json').read_text()) == {
        **json.loads(proxmark('hitag', SMALL_HITAG_S)), 'Created': 'rfidctl'}
    desk.place('front', OTHER_HITAG_S, pages=8)
    for name in ('own.json', 'theirs.json', 'raw.BIN'):
        sim.poke(*OTHER_HITAG_S, 4, '00000000' '22222222' '00000000' '00000000')
        result = rfidctl.json('restore', name)
        assert result['written'] == [4, 6, 7] and 5 in result['unchanged']
        assert sim.peek(*OTHER_HITAG_S) == binary([OTHER_HITAG_S[1], *SMALL_HITAG_S[1:]])


def test_failed_dump_leaves_the_older_file(rfidctl, desk, tmp_path):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    folder = tmp_path / 'dumps'
    folder.mkdir()
    (folder / 'badge.json').write_text('older')
    (folder / 'link.json').symlink_to('badge.json')
    sim.before(3, 'remove', only='read')
    rfidctl.fails('dump', 'dumps/link.json')
    assert (folder / 'badge.json').read_text() == 'older'
    assert 'No such file' in rfidctl.fails('dump', 'nowhere/badge.json')
    assert 'not a regular file' in rfidctl.fails('dump', 'dumps')
    desk.place('front', HITAG_S)
    rfidctl('dump', 'dumps/link.json')
    assert (folder / 'badge.json').read_text().strip() == rfidctl('dump', '-').out
    assert (folder / 'badge.json').stat().st_mode & 0o777 == 0o600
    assert sorted(path.name for path in folder.iterdir()) == ['badge.json', 'link.json']


def test_terminal_is_asked_before_a_file_is_replaced(rfidctl, desk, file, tmp_path):
    desk.with_tag('lf1s', HITAG_S, pages=8)
    file('older')
    for answer, status in (('n', 1), ('y', 0)):
        assert (tmp_path / 'file').read_text() == 'older'
        terminal = rfidctl.terminal('dump', 'file')
        terminal.expect_exact('Replace it? [y/N]')
        terminal.sendline(answer)
        leave(terminal, status)
    assert 'Nothing to write' in rfidctl('restore', 'file').out
    assert 'garble' in leave(rfidctl.terminal('dump', '-', '--as', 'bin'), 2)


@pytest.mark.parametrize('file_format', ['rfidd', 'proxmark'])
def test_pages_that_were_hidden_are_never_restored_as_zeros(rfidctl, desk, file_format):
    sim = desk.with_tag('tagtracer', EM4X50)
    sim.poke(*EM4X50, 0, '11223344' '05060000')
    sim.poke(*EM4X50, 4, 'AAAAAAAA' 'BBBBBBBB' 'CCCCCCCC')
    told = rfidctl('dump', 'file', '--as', file_format).err
    assert 'pages 0, 5-6' in told and ('Warning' in told) == (file_format == 'proxmark')
    before = sim.peek(*EM4X50)
    sim.poke(*EM4X50, 4, '00000000')
    result = rfidctl.json('restore', 'file', '--all', '--force', '--password', '11223344')
    assert result['written'] == [4] and {0, 5, 6} <= set(result['skipped'])
    assert sim.peek(*EM4X50) == before


def test_uncertain_page_is_not_restored(rfidctl, desk, file):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    dump = json.loads(native('hitag-s', SMALL_HITAG_S))
    dump['pages'][5]['state'] = 'uncertain'
    assert 'Skipped page 5' in rfidctl('restore', file(json.dumps(dump))).err
    assert sim.peek(*HITAG_S, 4, 2).hex() == '11111111' '00000000'


def test_em4x50_bit_order_is_the_proxmarks_unless_the_serial_says_otherwise(rfidctl, desk, file,
                                                                            tmp_path):
    sim = desk.with_tag('tagtracer', EM4X50)
    sim.poke(*EM4X50, 2, '0000000112345678')
    memory = sim.peek(*EM4X50)
    rfidctl('dump', 'saved.bin')
    saved = (tmp_path / 'saved.bin').read_bytes()
    assert saved == mirrored(memory) and saved[128:132].hex() == 'c0e0c050'
    for contents in (saved, memory):
        sim.poke(*EM4X50, 3, 'FFFFFFFF')
        rfidctl('restore', file(contents))
        assert sim.peek(*EM4X50) == memory


def test_older_hitag2_bin_of_48_bytes_is_read(rfidctl, desk, file):
    sim = desk.with_tag('tagtracer', HITAG2)
    assert 'from tag 0A0B0C0D' in rfidctl('restore', file(binary(HITAG2_PAGES) + bytes(16))).err
    assert sim.peek(*HITAG2, 4, 4) == binary(HITAG2_PAGES[4:])
    assert 'does not match the type hitag2' in rfidctl.fails('restore', file(binary(SMALL_HITAG_S)))


def test_file_of_another_chip_or_size_writes_nothing(rfidctl, desk, file):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    for contents, cause in (
            (native('hitag2', HITAG2_PAGES), 'type hitag2, but the tag is of type hitag-s'),
            (proxmark('hitag2', HITAG2_PAGES), 'type hitag2'),
            (proxmark('hitag', HITAG2_PAGES), 'does not match the type hitag-s'),
            (binary(HITAG2_PAGES), 'does not match the type hitag-s'),
            (binary(SMALL_HITAG_S * 8), '64 pages, but the tag has 8')):
        assert cause in rfidctl.fails('restore', file(contents))
    assert sim.stats()['tag_writes'] == 0


def test_locked_page_is_found_before_the_first_write(rfidctl, desk, file):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    sim.poke(*HITAG_S, 1, 'C90040AA')
    sim.poke(*HITAG_S, 5, '22222222')
    rfidctl.fails('restore', file(native('hitag-s', SMALL_HITAG_S)))
    assert sim.tag_stats(*HITAG_S)['write_attempts'] == 0


def test_configuration_is_restored_only_on_request_and_last(rfidctl, desk, file):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    locked = [SMALL_HITAG_S[0], 'C900C0AA', *SMALL_HITAG_S[2:]]
    file(native('hitag-s', locked))
    result = rfidctl('restore', 'file', '--dry-run')
    assert 'Would write pages 4-7' in result.out and 'Skipped page 1' in result.err
    assert 'add --force' in rfidctl.fails('restore', 'file', '--all')
    assert sim.stats()['tag_writes'] == 0
    rfidctl('restore', 'file', '--all', '--force')
    assert sim.peek(*HITAG_S) == binary(locked)


def test_new_password_does_not_bar_the_rest_of_a_restore(rfidctl, desk, file):
    sim = desk.with_tag('tagtracer', HITAG2)
    pages = [HITAG2[1], '01020304', '00000000', '06112233', *HITAG2_PAGES[4:]]
    rfidctl('restore', file(binary(pages)), '--all', '--force')
    assert sim.peek(*HITAG2) == binary(pages)


def test_restore_that_is_cut_short_accounts_for_every_page_and_can_be_rerun(rfidctl, desk, file):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    sim.poke(*HITAG_S, 5, '22222222')
    sim.after(2, 'remove', only='write')
    told = rfidctl.json('restore', file(native('hitag-s', SMALL_HITAG_S)), status=1)
    assert (told['written'], told['unknown'], told['unwritten']) == ([4], [6], [7])
    desk.place('front', HITAG_S)
    assert rfidctl.json('restore', 'file')['written'] == [7]


def test_dump_survives_the_ways_that_editors_save(rfidctl, file):
    text = json.dumps(json.loads(proxmark('hitags', SMALL_HITAG_S)), indent=2)
    for contents in (text.encode('utf-8-sig'), text.encode('utf-16'), text.encode('utf-16-be'),
                     text.replace('\n', '\r\n'), text.replace('21A5B473', '21 a5 b4 73')):
        pages = rfidctl.json('show', file(contents))['pages']
        assert [page['data'] for page in pages] == SMALL_HITAG_S


def test_bin_whose_uid_looks_like_text_is_still_a_bin(rfidctl, file):
    for uid in ('7B22A5B4', 'FFFE7B00', 'EFBBBF7B', '007B0022'):
        assert rfidctl.json('show', file(binary([uid, *SMALL_HITAG_S[1:]])))['id'] == uid
        assert rfidctl.json('show', file(binary([uid])))['id'] == uid


def test_damaged_file_is_refused_with_the_cause(rfidctl, file):
    good = native('hitag-s', SMALL_HITAG_S)
    for contents, cause in (
            (b'', 'empty'),
            (good[:-30], 'damaged or cut short'),
            ('{"a":' * 100000, 'not a dump from rfidctl or a Proxmark'),
            ('{"list": []}', 'not a dump from rfidctl or a Proxmark'),
            ('Filetype: Flipper RFID key\nVersion: 1\n', 'Flipper'),
            ('thirty-two bytes of plain text.\n', 'it is text'),
            (binary(SMALL_HITAG_S)[:-1], 'has 31 bytes'),
            (bytes(2 << 20), 'over 1 MiB'),
            (native('hitag-s', SMALL_HITAG_S, version=2), 'newer rfidctl'),
            (native('hitag-s', SMALL_HITAG_S, version='one'), '"version"'),
            (native(None, SMALL_HITAG_S), 'no "type"'),
            (native('hitag-s', SMALL_HITAG_S, **{'page-count': 232}), 'from 1 to 231'),
            (native('hitag-s', SMALL_HITAG_S, **{'page-count': 10}), 'lacks pages 8-9'),
            (good.replace('"page": 7', '"page": 6'), 'page 6 appears twice'),
            (good.replace('"page": 7', '"page": 8'), 'from 0 to 7'),
            (good.replace('"ok"', '"fine"'), '"state" of page 0'),
            (good.replace('"44444444"', '44444444'), 'page 7 is not a string'),
            (good.replace('44444444', '444444'), 'page 7 is not a string of 8'),
            (proxmark('mfcard', SMALL_HITAG_S), 'type "mfcard"'),
            (proxmark('EM4X50', SMALL_HITAG_S), 'has 8 pages'),
            (proxmark('hitag', SMALL_HITAG_S).replace('"3"', '"8"'), 'lacks page 3'),
            ('{"FileType": "hitag", "blocks": []}', '"blocks"')):
        assert cause in rfidctl.fails('restore', file(contents)), contents[:80]
    assert 'No such file' in rfidctl.fails('restore', 'missing.json')
