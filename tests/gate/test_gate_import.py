"""Import and export: files as people save them, and what must be refused."""
import csv
import io
import json

import pytest

from support.gate import ID, OTHER_ID, OTHER_PRINTED, PRINTED

KEY, OTHER_KEY = '??026F6C3A', '??01D5CBEE'
TWO = {KEY: ('Jürgen Groß', '2030-12-31'), OTHER_KEY: ('Zoë Day', '2031-02-01')}
PLAIN = f'number,name,until\n{PRINTED},Jürgen Groß,2030-12-31\n{OTHER_PRINTED},Zoë Day,2031-02-01\n'


def save(cli, contents, name='list.csv'):
    (cli.directory / name).write_bytes(
        contents if isinstance(contents, bytes) else contents.encode())
    return name


def fields(cli, *keys):
    return {key: tuple(badge[each] for each in keys) for key, badge in cli.badges().items()}


SPELLINGS = {
    'excel-utf8': PLAIN.replace('\n', '\r\n').encode('utf-8-sig'),
    'unicode-text': PLAIN.replace(',', '\t').encode('utf-16'),
    'code-page': PLAIN.replace(',', ';').encode('cp1252'),
    'named-separator': 'sep=|\n' + PLAIN.replace(',', '|').replace('\n', '\r'),
    'title-and-gaps': 'Badges,,\nExported,2030-01-01,\n,,\n' + PLAIN.replace('\n', '\n,,\n\n')
                      + 'Total: 2,,\n',
    'twice': PLAIN + PLAIN,
    'access-system': 'ID;LastName;FirstName;Card Number;Phone;Credential expiry date;Status\n'
                     '1;Groß;Jürgen;40856634;5550100123;31/12/2030 00:00:00;Active\n'
                     '2;Card;No;;;;\n3;Day;Zoë;30788590.0;;01/02/2031;Active\n',
    'american': '"Cardholder name", "Card #", "To"\n"Jürgen Groß", "40,856,634", "12/31/30"\n'
                '"Zoë Day", "30,788,590", "2/1/31"',
    'german': f'Vorname;Name;Kartennummer;Gültig bis\nJürgen;Groß;="{PRINTED}";31.12.2030\n'
              f'Zoë;Day;\'{OTHER_PRINTED};1.2.2031\n',
    'worded-dates': f'Badge\tHolder\tValid until\n{PRINTED}\u00a0\tJürgen Groß\tDec 31, 2030\n'
                    f'{OTHER_PRINTED}\t Zoë Day\t47880\n',
    'no-header': f'Jürgen,Groß,{PRINTED},2020-01-01,2030-12-31\nZoë,Day,30788590,,2031-02-01\n',
    'unknown-header': f'Carte;Titulaire;Début;Fin\n{PRINTED};Jürgen Groß;2020-01-01;2030-12-31\n'
                      f'{OTHER_PRINTED};Zoë Day;;2031-02-01\n',
}


@pytest.mark.parametrize('spelling', SPELLINGS)
def test_same_list_saved_in_another_way_gives_the_same_badges(cli, spelling):
    assert 'printed decimal number' in cli('import', save(cli, SPELLINGS[spelling]))
    assert fields(cli, 'name', 'until') == TWO


@pytest.mark.parametrize('text, options, keys', [
    (f'id\n{ID}\n0001000001\n{OTHER_ID}\n', [], {ID, '0001000001', OTHER_ID}),
    (f'id\n{ID}\n0001000001\n1000002\n', [], {ID, '??000F4241', '??000F4242'}),
    (f'id\n{ID}\n1000002\n', ['--notation', 'hex'], {ID, '0001000002'}),
    ('id\n0001000001\n1000002\n', [], {'??000F4241', '??000F4242'}),
    ('id\n0001000001\n', ['--notation', 'hex'], {'0001000001'}),
    ('111,27706\n001,00002\n', [], {'????6F6C3A', '????010002'}),
    ('111,27706,A\n123,4567,B\n', [], {'????6F6C3A', '????7B11D7'}),
    ('111,27706;A\n123:4567;B\n', [], {'????6F6C3A', '????7B11D7'}),
    ('Facility code,CardNumber\n111,27706\n1,2\n213,0030788590\n', [],
     {'????6F6C3A', '????010002', OTHER_KEY}),
    (f'{PRINTED},{OTHER_PRINTED}\n', ['--columns=-,number'], {OTHER_KEY})])
def test_notation_is_decided_for_the_whole_column(cli, text, options, keys):
    cli('import', save(cli, text), *options)
    assert set(cli.badges()) == keys


@pytest.mark.parametrize('contents, words', [
    (PLAIN + '\n1.23E+11,A,\n', 'list.csv, row 5: "1.23E+11" was rounded'),
    (f'card,until\n{PRINTED},01/02/2030\n', 'row 2: "01/02/2030" could have the day or the month'),
    ('card,until\n1000001,13/02/2030\n1000002,02/13/2030\n', 'all one way'),
    ('card\n"123,4567"\n', 'row 2: A spreadsheet may have read "123,4567" as a fraction'),
    (PLAIN + f'{PRINTED},Another,\n', f'row 4: {PRINTED} is the same badge as in good.csv, row 2'),
    (PLAIN + '1000001,Day, Zoë,2030-01-01\n', 'row 4: The row has 4 cells'),
    (PLAIN + '1000001,"Open\n1000002,B\n', 'Row 4 opens a quote'),
    (f'00408S6634,A\n{OTHER_PRINTED},B\n', 'row 1: "00408S6634" is not'),
    (f'{PRINTED},A,2030-01-01\n', 'complete --columns number,name,?'),
    (f'{PRINTED},Zoë Day,workshop\n', 'what column 3 holds'),
    (f'Card ID,Badge No\n{PRINTED},{OTHER_PRINTED}\n', 'Both "Card ID" and "Badge No"'),
    (f'card,Remark\n{PRINTED},lost\n', '"Remark" may say which badges are revoked'),
    (f'card,active\n{PRINTED},x\n{OTHER_PRINTED},\n', 'row 3: "" does not say'),
    ('fc,card\n111,27706\n,27707\n', 'row 3: 27707 needs a facility code'),
    (PLAIN + '0,No card,\n', 'row 4: 0 is not accepted'),
    ('card\n' + 'A' * 70, 'has 70 hex digits'),
    ('name,mail\nA,a@example.org\n', 'No column holds badge numbers'),
    (b'PK\3\4' + bytes(50), 'save it as CSV'), (b'', 'empty'),
    (PLAIN.encode() + b'1,\xeb\n', 'Line 4 is not in UTF-8'),
    (PLAIN.encode('cp850'), 'Line 2 is not in windows-1252'),
    ('{"list": [{"uid": "1"', 'cut short'), ('{"list":' + '[' * 100000, 'not esp-rfid'),
    ('Filetype: Flipper RFID key\nVersion: 1\nKey type: H10301\nData: 6F 6C 3A\n', 'H10301'),
    ('1\n' * 250001, 'more than 250000 rows')],
    ids=lambda value: value if str(value).isprintable() and 0 < len(value) < 80 else 'file')
def test_what_is_ambiguous_or_ruined_is_refused_whole_with_its_row(cli, contents, words):
    assert words in cli.fails('import', save(cli, PLAIN, 'good.csv'), save(cli, contents))
    assert not cli.state.exists()


def test_options_settle_what_is_ambiguous(cli):
    save(cli, f'card,name,until\n{PRINTED},Иван,01/02/2030\n'.encode('cp1251'))
    assert 'Line 2 is not in UTF-8' in cli.fails('import', 'list.csv', '--date-order', 'mdy')
    cli('import', 'list.csv', '--date-order', 'mdy', '--encoding', 'windows-1251')
    assert fields(cli, 'name', 'until') == {KEY: ('Иван', '2030-01-02')}


def test_what_was_guessed_or_left_out_is_told(cli):
    save(cli, f'card,name,Joined\n{PRINTED},Zoë,2020-01-01\n,No card,\n'.encode('cp1252'))
    warnings = cli.run('import', 'list.csv').stderr
    for words in ('"Zoë" looks wrong', 'no badge number: row 3', 'Not used: "Joined" (dates)'):
        assert words in warnings


def test_file_past_the_size_limit_is_refused_unread(cli):
    with open(cli.directory / 'huge.csv', 'w') as sparse:
        sparse.truncate(1 << 36)
    assert 'over 32 MiB' in cli.fails('import', 'huge.csv')


def test_conflict_with_the_database_leaves_it_as_it_was(cli):
    cli('add', ID)
    cli('add', 'FF' + ID[2:])
    before = cli.badges()
    assert f'row 2: {PRINTED} matches both' in cli.fails('import', save(cli, PLAIN))
    assert cli.badges() == before


def test_dry_run_changes_nothing_and_a_second_run_neither(cli):
    assert f'add {PRINTED} (Jürgen Groß): until 2030-12-31' in cli(
        'import', '--dry-run', save(cli, PLAIN))
    assert (cli.badges(), cli('log')) == ({}, '')
    assert cli('import', 'list.csv').endswith('2 added, 0 changed, 0 unchanged.\n')
    log = cli('log')
    assert cli('import', 'list.csv').endswith('0 added, 0 changed, 2 unchanged.\n')
    assert cli('log') == log and len(log.splitlines()) == 3


def test_import_keeps_what_the_file_has_no_column_for(cli):
    cli('add', ID, 'Old', '--doors', 'front', '--until', '2020-01-01')
    cli('import', save(cli, PLAIN))
    assert fields(cli, 'name', 'until', 'doors')[ID] == (*TWO[KEY], ['front'])


def test_revoked_badge_is_revived_only_when_asked(cli):
    cli('add', PRINTED)
    cli('revoke', PRINTED)
    save(cli, f'id,status\n{ID},active\nFF{ID[2:]},active\n{OTHER_ID},Lost\n')
    assert '--revive' in cli('import', 'list.csv')
    assert fields(cli, 'status') == {KEY: ('revoked',), OTHER_ID: ('revoked',)}
    cli('import', 'list.csv', '--revive')
    assert [key for key, badge in cli.badges().items() if badge['status'] != 'active'] == [OTHER_ID]


def test_esp_rfid_backups_and_flipper_keys(cli):
    def backup(name, *users):
        return save(cli, json.dumps({'type': 'esp-rfid-userbackup', 'list': users}), name)
    files = [backup('hex.json', dict(uid='1026f6c3a', username='A', acctype=99, validsince=0,
                                     validuntil=4294969200),
                    dict(uid='21a5b473', username='B', acctype=0, validuntil='1893452400')),
             backup('wiegand.json', dict(uid='65538', username='C', acctype='1')),
             save(cli, 'Filetype: Flipper RFID key\nVersion: 1\n# Data: none\n'
                       'Key type: EM4100/32\nData: 00 01 00 00 01\n', 'Spare_fob.rfid')]
    cli('import', *files)
    assert fields(cli, 'name', 'from', 'until', 'status') == {
        ID: ('A', None, '2106-02-07 08:00:00+01:00', 'active'),
        '21A5B473': ('B', None, '2029-12-31', 'revoked'),
        '????010002': ('C', None, None, 'active'),
        '0001000001': ('Spare fob', None, None, 'active')}


def test_export_imports_back_unchanged_and_holds_no_formula(cli):
    names = ['=1+1', "'=kept", '@a;-b', 'Day, "Zoë"', "'t Hart", '+1', 'علی\u200cرضا', '']
    numbers = ['0x0001000001', '12345678E1', '0000000007', '111,27700', '0x12345678', '802A' * 8,
               OTHER_ID, OTHER_PRINTED[:-1] + '1']
    for number, name in zip(numbers, names):
        cli('add', number, f'--name={name}')
    cli('edit', OTHER_ID, '--from', '2030-01-01 08:30', '--until', '2030-10-27', '--doors', 'b,a',
        '--schedule', 'mo-fr 8am-6pm; sa,su 22:00-02:00')
    cli('revoke', '111,27700')
    before = cli.badges()
    cli('export', 'all.csv')
    for separator in ',;':
        cells = [cell for row in csv.reader(io.StringIO(cli('export')), delimiter=separator)
                 for cell in row]
        assert [cell for cell in cells if cell.startswith(tuple('=+-@'))] == []
    assert '0 added, 0 changed, 8 unchanged' in cli('import', 'all.csv')
    cli.state = cli.directory / 'elsewhere'
    cli('import', 'all.csv')
    assert cli.badges() == before
