"""13.56 MHz cards as badges, beside the 125 kHz tags whose IDs have the same size."""
import contextlib
import sqlite3

import pytest

from support.bus import reader_path
from support.programs import PATIENCE, until
from support.scene import section
from support.sim import Sim

UID7, UID4, PHONE = '04AD717A836480', '8A4CB512', '083F6C4A'
VERSION_1 = f"""
    PRAGMA application_id = {0x72666742}; PRAGMA user_version = 1;
    CREATE TABLE badges (place TEXT PRIMARY KEY, id TEXT NOT NULL, name TEXT NOT NULL,
        valid_from INTEGER NOT NULL, valid_until INTEGER NOT NULL, doors TEXT NOT NULL,
        schedule TEXT NOT NULL, revoked INTEGER NOT NULL) WITHOUT ROWID;
    CREATE TABLE changes (serial INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL,
        event TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL, user TEXT NOT NULL,
        detail TEXT NOT NULL);
    INSERT INTO badges VALUES ('8{UID4[::-1]}', '{UID4}', 'Old Hitag',
        {-2**63}, {2**63 - 1}, '', '', 0)"""


def holders(gate, tap, *tags):
    gate.configure(front={'SlowAfter': 100})
    gate.start()
    return [tap(tag, kind=kind)['name'] for kind, tag in tags]


def matches(gate):
    return {badge['name']: (badge['id'], badge['matches']) for badge in gate.ask('list')[0]}


def test_uids_in_hex_and_in_the_decimal_forms_of_keyboard_readers(gate, tap):
    for name, *number in (
            ('colons', '04:ad:71:7a:83:64:81'), ('spaces', '8A 4C B5 12'), ('ten', '04' + '0A' * 9),
            ('digits', '04123456789012'), ('le', '1426522848', '--notation=uid32-le'),
            ('be', '0652147431', '--notation=uid32-be'),
            ('first', '2054270213', '--notation=uid32-le'),
            ('seven', '36139312876727556', '--notation=uid56-le')):
        gate.ask('add', *number, name)
    assert holders(
        gate, tap, ('ntag', '04AD717A836481'), ('mifare-classic', UID4), ('hitag-s', UID4),
        ('iso14443-4', '04' + '0A' * 9), ('ntag', '04123456789012'), ('mifare-classic', 'E0020755'),
        ('mifare-classic', '26DEFAE7'), ('ntag', '05AD717A112233'), ('ntag', UID7),
        ('ntag', UID4 + '000000'), ('mifare-classic', UID7[:8]), ('em4100', '00E0020755'),
    ) == ['colons', 'spaces', 'spaces', 'ten', 'digits', 'le', 'be', 'first', 'seven', '', '', '']


@pytest.mark.parametrize('stored_as', ['database', 'export'])
def test_stored_hitag_does_not_begin_to_match_a_card_with_the_same_digits(gate, tap, stored_as):
    if stored_as == 'database':
        for path in gate.state.glob('badges.db*'):
            path.unlink()
        with contextlib.closing(sqlite3.connect(gate.state / 'badges.db')) as database:
            database.executescript(VERSION_1)
    else:
        (gate.directory / 'old.csv').write_text(
            'number,notation,name,from,until,doors,schedule,status\n'
            f'0x{UID4},hex,Old Hitag,,,,,active\n')
        gate('import', 'old.csv')
    (gate.directory / 'list.csv').write_text(f'card,name\n{UID4},Old Hitag\n')
    gate('import', 'list.csv')
    assert holders(gate, tap, ('hitag1', UID4), ('mifare-classic', UID4)) == ['Old Hitag', '']
    gate.ask('add', '--notation=uid', UID4, 'Card')
    assert [tap(UID4, kind=kind)['name'] for kind in ('hitag1', 'mifare-classic')] == [
        'Old Hitag', 'Card']


def test_export_keeps_which_tags_each_badge_is_for(cli):
    for name, *number in (('any', UID4), ('card', '--notation=uid', '11223344'), ('seven', UID7),
                          ('hitag', PHONE), ('start', '--notation=uid32-be', '0078475641')):
        cli.ask('add', *number, name)
    before = matches(cli)
    assert before['start'] == ('04AD7179...', '13.56 MHz card, Hitag or EM4x50, first 32 bits')
    cli('export', 'all.csv')
    for number in ('04AD7179...', '0x11223344', UID7, UID4, PHONE):
        cli('delete', number)
    assert not matches(cli)
    cli('import', 'all.csv')
    assert matches(cli) == before


def test_deleting_a_badge_erases_its_name_from_the_taps_of_its_card(gate, tap):
    gate.ask('add', '--notation=uid32-le', '2054270212', 'Visitor')
    assert holders(gate, tap, ('ntag', UID7)) == ['Visitor']
    gate('delete', UID7)
    assert [entry['name'] for entry in gate.entries()] == ['']


def test_flipper_file_of_a_card_is_a_badge(cli):
    (cli.directory / 'Front_desk.nfc').write_text(
        'Filetype: Flipper NFC device\nVersion: 4\nDevice type: Mifare Classic\n'
        'UID: 8A 4C B5 12\nATQA: 00 04\nSAK: 08\n')
    cli('import', 'Front_desk.nfc')
    assert matches(cli) == {'Front desk': (UID4, '13.56 MHz card, whole ID')}


def test_random_id_is_never_enrolled_and_opens_nothing(gate, daemon, client, tmp_path):
    assert 'random' in gate.fails('add', '--notation=uid', PHONE, status=2)
    assert 'random' in gate.fails('add', '--notation=uid32-be', str(int(PHONE, 16)), status=2)
    (gate.directory / 'list.csv').write_text(f'card,name\n{PHONE},Phone\n')
    assert 'random' in gate.fails('import', '--notation=uid', 'list.csv')
    gate.ask('add', PHONE, 'Hitag')

    with Sim('pn532', tmp_path / 'port') as sim:
        daemon.config.write_text(section('front', sim))
        daemon.start()
        client.wait_reader('front')
        gate.start()
        entry = gate.entry_after(lambda: sim.place('iso14443-4', PHONE))
        assert (entry['id'], entry['reason']) == (PHONE, 'unknown') and 'random' in entry['detail']
        adding = gate.spawn('add', '--tap', 'Phone')

        def present_again():
            sim.remove()
            client.wait_reader('front', Tags=[])
            sim.place('iso14443-4', PHONE)
            until(lambda: client.properties(reader_path('front'), 'Reader1')['Tags'], 'the phone')
            return adding.poll() is not None
        until(present_again, 'the tap to be taken')
        assert 'random ID' in adding.communicate(timeout=PATIENCE)[1] and adding.returncode
        daemon.stop()
    assert sorted(matches(gate)) == ['Hitag', 'Key holder']
