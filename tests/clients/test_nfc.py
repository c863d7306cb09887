"""rfidctl with NTAG and Ultralight tags: ndef, and the dumps of libnfc and the Flipper Zero."""
import pytest

from support.nfc import CLASSIC, EV1, NTAG, NTAG213, NTAG216, ULTRALIGHT, begin_ndef, libnfc
from support.scene import tag_path

OTHER = ('ntag', '04010203040506')


def test_ndef_is_written_read_and_erased(rfidctl, desk):
    desk.with_tag('pn532', NTAG)
    assert rfidctl('ndef') == ('', "The tag's message is empty.")
    assert rfidctl('ndef', 'write', '--uri', ' https://example.org\n').out == (
        f'Wrote pages 5-9 of ntag {NTAG[1]}, to store the URI.')
    assert rfidctl('ndef', 'read').out == 'uri: https://example.org'
    rfidctl('ndef', 'write', '--text=-5 °C', '--language', 'de')
    assert rfidctl.json('ndef')['records'] == [
        {'tnf': 1, 'type': '54', 'id': '', 'payload': '0264652D3520C2B043', 'text': '-5 °C',
         'language': 'de'}]
    assert 'does not fit' in rfidctl.misused('ndef', 'write', '--text', 'x' * 200)
    rfidctl('ndef', 'erase', '--dry-run')
    assert rfidctl('ndef').out == 'text (de): -5 °C'
    rfidctl('ndef', 'erase')
    assert rfidctl.json('ndef')['records'] == []
    desk.place('front', CLASSIC)
    assert 'mifare-classic' in rfidctl.fails('ndef')


def test_ndef_names_what_is_wrong_with_its_arguments(rfidctl):
    for words, cause in (
            (['write'], 'either --uri'), (['write', '--text'], 'either --uri'),
            (['write', '--uri', 'a:b', '--text', 'c'], 'either --uri'),
            (['write', '--uri', 'example.org'], 'start it with a scheme such as https://'),
            (['write', '--text', b'\xE4'], 'not UTF-8'), (['wipe'], 'takes read'),
            (['--uri', 'a:b'], 'does not apply'), (['erase', '--text'], 'does not apply')):
        assert cause in rfidctl.misused('ndef', *words)


def test_text_from_a_tag_never_reaches_the_terminal_as_control_codes(rfidctl, desk, client):
    desk.with_tag('pn532', NTAG)
    text = '\x1b]0;x\x07\x9b2J\x1f\x7f\r\nuri: \u202e\\'
    begin_ndef(client, tag_path('front', NTAG[1]), [
        {'text': text}, {'tnf': 1, 'type': b'U', 'payload': b'\x04a\x1bc'},
        {'tnf': 2, 'type': b'a/\x1b', 'payload': b'\x1b'}]).result()
    assert rfidctl('ndef').out.split('\n') == [
        r'text (en): \u001B]0;x\u0007\u009B2J\u001F\u007F\u000D\nuri: \u202E\\',
        r'uri: https://a\u001Bc', 'media a/.: 1B']
    assert rfidctl.json('ndef')['records'][0]['text'] == text
    assert rfidctl('ndef', '--json').out.replace('\u202e', '').isprintable()


@pytest.mark.parametrize('pages', [ULTRALIGHT, EV1, NTAG216])
def test_our_dump_is_that_of_libnfc_and_each_restores_the_others(rfidctl, desk, simulate, tmp_path,
                                                                 pages):
    data = bytes(range(1, 49))
    theirs = simulate('theirs', 'pn532')
    theirs.place(*NTAG, pages=pages)
    theirs.poke(*NTAG, 4, data)
    libnfc(theirs, 'nfc-mfultralight', 'r', tmp_path / 'theirs.mfd')

    ours = desk.with_tag('pn532', NTAG, pages)
    rfidctl('restore', '--all', '--force', 'theirs.mfd')
    assert ours.peek(*NTAG) == theirs.peek(*NTAG)
    assert rfidctl('dump', 'ours.mfd').err == ''
    assert (tmp_path / 'ours.mfd').read_bytes() == (tmp_path / 'theirs.mfd').read_bytes()

    theirs.place(*OTHER, pages=pages)
    libnfc(theirs, 'nfc-mfultralight', 'w', tmp_path / 'ours.mfd', answers='n\n' * 4)
    assert theirs.peek(*OTHER, 4, 12) == data


def test_flipper_file_restores_data_and_locks_to_another_tag(rfidctl, desk, tmp_path):
    sim = desk.with_tag('pn532', NTAG, NTAG213)
    sim.poke(*NTAG, 20, 'CAFEBABE')
    rfidctl('lock', '--force', '14-21')
    rfidctl('dump', 'tag.nfc')
    text = (tmp_path / 'tag.nfc').read_text()
    for line in ('UID: 04 AD 71 7A 83 64 80', 'NTAG/Ultralight type: NTAG213', 'Pages read: 43',
                 'Mifare version: 00 04 04 02 01 00 0F 03', 'Page 20: CA FE BA BE'):
        assert f'\n{line}\n' in text
    (tmp_path / 'windows.txt').write_text('\ufeff' + text, newline='\r\n')
    desk.place('front', OTHER)
    assert 'Skipped pages 2, 40' in rfidctl('restore', 'windows.txt').err
    rfidctl('restore', '--all', '--force', 'tag.nfc')
    assert sim.peek(*OTHER)[10:] == sim.peek(*NTAG)[10:]
    assert 'Nothing to write' in rfidctl('restore', '--all', 'tag.nfc').out
    assert 'cannot be saved as proxmark' in rfidctl.misused('dump', '--as=proxmark', 'tag.json')


def test_zeros_for_hidden_pages_are_never_restored(rfidctl, desk):
    sim = desk.with_tag('pn532', NTAG)
    rfidctl('password', '11223344', '--required=yes', '--hide', '--force')
    assert 'pages 4-42 could not be read' in rfidctl('dump', 'tag.mfd').err
    rfidctl('dump', 'tag.nfc')
    desk.place('front', OTHER)
    for name in 'tag.mfd', 'tag.nfc':
        assert 'Skipped pages 4-44' in rfidctl('restore', '--all', '--force', name).err
    assert sim.tag_stats(*OTHER)['write_attempts'] == 0


def test_file_that_is_damaged_or_of_another_card_is_refused_with_the_cause(rfidctl, tmp_path):
    mfd = bytes.fromhex('04AD71507A8364801D480000') + bytes(52)
    nfc = ('Filetype: Flipper NFC device\nVersion: 3\nDevice type: Mifare Ultralight\n'
           'Pages total: 16\n'
           + ''.join(f'Page {page}: {mfd[4 * page:][:4].hex(" ")}\n' for page in range(16)))
    (tmp_path / 'file').write_text(nfc)
    assert rfidctl.json('show', 'file')['id'] == NTAG[1]
    for contents, cause in (
            (mfd[:60], 'cut short'), (mfd[::-1], 'does not begin with a UID'),
            (bytes.fromhex('8A4CB51261') + bytes(1019), 'MIFARE Classic'),
            (nfc[:-21], 'lacks page 15'), (nfc[:-4], 'page 15 is not'),
            (nfc + 'Page 4: 01 02 03 04', 'twice'), (nfc + '<<<<', 'line 21'),
            (nfc.replace('Ultralight', 'DESFire'), 'type is Mifare DESFire'),
            (nfc + '\x1b[0m', 'control characters'),
            (nfc.replace('Version: 3', 'Version: 5'), 'from 2 to 4'),
            (nfc.replace('total: 16', 'total: 485'), '485 pages')):
        data = contents.encode() if isinstance(contents, str) else contents
        (tmp_path / 'file').write_bytes(data)
        assert cause in rfidctl.fails('show', 'file')
