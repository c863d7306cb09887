"""The verbs for badges, their dates and schedules, the log, and the configuration."""
import csv
import io
import json
import os
import tempfile
import time
from pathlib import Path

import pytest

from support.gate import ID, OTHER_ID, PRINTED


def reason(cli, *args):
    answer, status = cli.ask('check', ID, *args)
    assert status == (answer['decision'] != 'granted')
    return answer['reason']


@pytest.mark.parametrize('typed, key', [
    ([PRINTED], '??026F6C3A'), (['40856634'], '??026F6C3A'), (['111,27706'], '????6F6C3A'),
    (['0040856634 111,27706'], '??026F6C3A'), (['01:02:6f:6c:3a'], ID), (['00004335823930'], ID),
    (['8040F6365C', '--notation', 'unique'], ID), (['07302202'], '????6F6C3A'),
    (['0001000001'], '??000F4241'), (['0x0001000001'], '0001000001'), (['21a5b473'], '21A5B473')])
def test_number_is_taken_in_any_notation(cli, typed, key):
    assert json.loads(cli('add', '--json', *typed))['id'] == key


def test_either_number_finds_the_badge_and_list_says_what_it_matches(cli):
    cli('add', PRINTED, 'Printed only')
    cli('add', OTHER_ID, 'Whole')
    assert cli('check', ID).startswith(f'granted {PRINTED} (Printed only)')
    assert cli('check', '0030788590').startswith(f'granted {OTHER_ID} (Whole)')
    _, printed, whole = cli('list').splitlines()
    assert printed.endswith('EM4100 only, last 32 bits') and '0030788590' in whole
    assert 'Whole' not in cli('list', 'print')


def test_revoked_badge_cannot_come_back_under_another_number(cli):
    cli('add', ID)
    cli('revoke', PRINTED)
    for number in (ID, PRINTED, '111,27706'):
        assert 'revoked' in cli.fails('add', number)
    assert reason(cli) == 'revoked'


def test_number_that_fits_two_badges_changes_neither(cli):
    cli('add', ID)
    cli('add', 'FF' + ID[2:])
    assert 'give the whole ID' in cli.fails('revoke', PRINTED)
    assert {badge['status'] for badge in cli.badges().values()} == {'active'}


@pytest.mark.parametrize('args, words', [
    (['add'], 'number or --tap'), (['add', '1.23E+11'], 'rounded'),
    (['edit', ID], 'what to change'),
    (['add', ID, '--until', '01/02/2030'], '--date-order'),
    (['add', ID, '--until', '2030-02-30'], 'not a valid date'),
    (['add', ID, '--from', '2031-01-01', '--until', '2030-01-01'], 'before it starts'),
    (['add', ID, '--schedule', 'Mon-Fri 9-5'], '24-hour clock'),
    (['add', ID, 'Bell\a'], 'control character'), (['log', '--json', '--csv'], 'not both')])
def test_wrong_usage_names_the_cause_and_stores_nothing(cli, args, words):
    assert words in cli.fails(*args, status=2)
    assert not cli.state.exists()


def test_dates_hold_from_the_first_day_through_the_last_and_edit_lifts_them(cli):
    cli('add', ID, '--from', '2030-01-01', '--until', '2030-01-31', '--doors', 'Front')
    assert [reason(cli, '--at', at) for at in (
        '2029-12-31 23:59:59', '2030-01-01', '2030-01-31 23:59:59', '2030-02-01')] == [
        'not-yet-valid', 'ok', 'ok', 'expired']
    cli.configure(front={}, back={})
    cli('edit', ID, '--from', 'none', '--until', 'never')
    assert [reason(cli, '--door', door) for door in ('front', 'back')] == ['ok', 'wrong-door']
    assert 'no door "side"' in cli.fails('check', ID, '--door', 'side')


# In Berlin, 02:00 becomes 03:00 on 29 March 2026, and 03:00 becomes 02:00 on 25 October.
@pytest.mark.parametrize('schedule, inside, outside', [
    ('Fri 22:00-02:00', ['2026-01-02 22:00', '2026-01-03 01:59'],
     ['2026-01-02 21:59', '2026-01-03 02:00', '2026-01-02 01:00', '2026-01-03 23:00']),
    ('Sun 11pm-1am; Tue', ['2026-01-05 00:30', '2026-01-06 23:59'], ['2026-01-07 00:00']),
    ('Sun 08:00-09:00', ['2026-03-29T06:00Z', '2026-10-25T07:00Z'],
     ['2026-03-29T07:00Z', '2026-10-25T06:59Z']),
    ('Sat 22:00-02:30', ['2026-03-29T00:59Z', '2026-10-25T00:15Z', '2026-10-25T01:15Z'],
     ['2026-03-29T01:00Z', '2026-10-25T00:45Z', '2026-10-25T01:30Z'])])
def test_schedule_goes_by_the_clock_on_the_wall(cli, schedule, inside, outside):
    cli('add', ID, '--schedule', schedule)
    assert [reason(cli, '--at', at) for at in inside + outside] == (
        ['ok'] * len(inside) + ['schedule'] * len(outside))


def test_last_day_ends_rightly_where_the_clocks_change_at_midnight(cli):
    cli.env['TZ'] = 'America/Santiago'
    cli('add', ID, '--from', '2024-04-07', '--until', '2024-09-07')
    assert [reason(cli, '--at', at) for at in (
        '2024-04-07T03:59Z', '2024-04-07T04:00Z', '2024-09-08T03:59Z', '2024-09-08T04:00Z')] == [
        'not-yet-valid', 'ok', 'ok', 'expired']


def test_delete_erases_the_name_from_every_file(gate, tap):
    gate('add', '0030788590', 'Formerly Known')
    gate.start()
    tap(OTHER_ID)
    gate('edit', OTHER_ID, '--name', 'Later Known')
    tap(OTHER_ID)
    tap(ID)
    gate('delete', OTHER_ID)
    assert [entry['name'] for entry in gate.entries()] == ['', '', 'Key holder']
    assert [path for path in gate.state.glob('*.db*') if b' Known' in path.read_bytes()] == []


def test_log_has_every_change_for_people_programs_and_spreadsheets(cli):
    cli('add', '0x0001000001', '=1+1')
    cli.add_entry_at(time.time() - 3 * 86400)
    cli('edit', '0x0001000001', '--until', '2030-01-31')
    cli('revoke', '0x0001000001')
    entries = [json.loads(line) for line in cli('log', '--json', '--since', '2d').splitlines()]
    assert [(entry['event'], entry['detail']) for entry in entries] == [
        ('add', ''), ('edit', 'until 2030-01-31'), ('revoke', 'revoked')]
    rows = list(csv.DictReader(io.StringIO(cli('log', '--csv'))))
    assert (len(rows), rows[0]['id'], rows[0]['name']) == (4, '0x0001000001', "'=1+1")
    assert cli('log', '--since', '2999-01-01') == ''
    assert ' revoke 0x0001000001 = 0016777217 (=1+1) by ' in cli('log', '--lines', '1')


def test_change_outlasts_an_audit_that_cannot_be_written_and_enters_it_later(cli):
    (cli.state / 'audit.db').mkdir(parents=True)
    assert 'the entry will be added later' in cli.run('add', ID).stderr
    (cli.state / 'audit.db').rmdir()
    assert f'add {ID}' in cli('log')


def test_files_are_private_and_root_leaves_them_to_the_directorys_owner(cli):
    cli('add', ID)
    assert {path.stat().st_mode & 0o077 for path in (cli.state, *cli.state.iterdir())} == {0}
    if os.getuid() != 0:
        pytest.skip('only root can become another user')
    with tempfile.TemporaryDirectory(dir='/tmp') as public:
        cli.state = Path(public)
        os.chown(public, 64105, 64105)
        cli.env['ASAN_OPTIONS'] += ':detect_leaks=0'  # It cannot trace a process that changed user.
        cli('add', ID)
        cli('export', 'roots.csv')
        assert {path.stat().st_uid for path in cli.state.iterdir()} == {64105}
    assert ID in (cli.directory / 'roots.csv').read_text()


def test_configuration_is_read_as_editors_save_it(cli):
    cli.config.write_text('# Tür\n [Door front] \nreader = in, out\nGpio=gpiochip0:17\n'
                          'ActiveLow=yes\nOpenSeconds=1,5\n', encoding='utf-16', newline='\r\n')
    assert cli('doors').splitlines()[1].split() == (
        'front in,out drive line 17 of /dev/gpiochip0 low for 1.5 s'.split())


def test_configuration_takes_comments_and_quotes_where_they_change_no_meaning(cli):
    cli.config.write_text(
        '[door front]\nREADER="in" ; out # both\nExec=/bin/echo "a #b" c # it\'s\n'
        'OpenSeconds=2 ; short\nGpio=\'gpiochip0:17\'# relay\nActiveLow="YES"\n'
        '[door back]\nReader=back\nExec="/bin/echo hi"\n')
    shown = ' '.join(cli('doors').split())
    assert 'in,out' in shown and 'line 17 of /dev/gpiochip0 low for 2 s' in shown
    assert 'a #b' in shown and "it's" not in shown and 'run /bin/echo hi' in shown


@pytest.mark.parametrize('lines, words', [
    ('Exec=/bin/true', 'line 4: The door has no Reader='),
    ('Reader=a\nExec=unlock', 'line 6: Exec takes a program\'s full path'),
    ('Reader=a\nExec=/bin/echo 1 > /x', 'does not use a shell'),
    ('Reader=a\nUnit=unlock', 'full name'),
    ('Reader=a\nGpio=17', 'a chip and a line'), ('Reader=a\nReader=b', 'set twice'),
    ('Reader=a\nGpio=gpiochip0:1\nActivLow=yes', 'no key "ActivLow"')])
def test_door_with_a_mistake_is_named_and_left_out(cli, lines, words):
    cli.config.write_text(f'{cli.config.read_text()}[door back]\n{lines}\n')
    done = cli.run('doors', status=1)
    assert words in done.stderr and 'front' in done.stdout and 'back' not in done.stdout.split()


def test_gate_with_no_door_does_not_run(cli):
    cli.config.write_text('')
    assert 'has no door' in cli.fails('run')
