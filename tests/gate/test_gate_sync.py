"""rfid-gate sync, and what the commands say when a list is doubtful."""
import json
import re
import shlex

import pytest

from support.gate import ID, OTHER_PRINTED, PRINTED

KEY, OTHER_KEY = '??026F6C3A', '??01D5CBEE'


def write(cli, *rows, header='Name,Card,Status'):
    (cli.directory / 'list.csv').write_text('\n'.join([header, *rows, '']))
    return 'list.csv'


def many(count, lapsed=0):
    return [f'M{each},{20000000 + each},{"Lapsed" if each < lapsed else "Current"}'
            for each in range(count)]


def active(cli):
    return {key for key, badge in cli.badges().items() if badge['status'] == 'active'}


def changes(cli):
    return [(entry['event'], entry['id'], entry['detail']) for entry in cli.sql(
        'audit', "SELECT * FROM entries WHERE id != '' ORDER BY serial")]


def test_badge_follows_its_row_and_the_audit_says_why(cli):
    cli('sync', write(cli, f'A,{PRINTED},Current'))
    cli('sync', write(cli, f'A,{PRINTED},Lapsed'))
    assert 'as the list "members" says' in cli('check', ID, status=1)
    cli('sync', write(cli, f'A,{PRINTED},Current'))
    assert active(cli) == {KEY}
    cli('sync', write(cli, f'A,{OTHER_PRINTED},Current'))
    assert 'no longer has it' in cli('check', ID, status=1)
    assert active(cli) == {OTHER_KEY}
    cli('sync', write(cli, f'A,{OTHER_PRINTED},Current', f'B,{PRINTED},New'))
    assert changes(cli) == [
        ('add', KEY, 'from the list "members"'),
        ('revoke', KEY, 'revoked; in the list "members", "Status" is "Lapsed"'),
        ('revive', KEY, 'revived; from the list "members"'),
        ('add', OTHER_KEY, 'from the list "members"'),
        ('revoke', KEY, 'revoked; the list "members" no longer has it'),
        ('revive', KEY, 'new name, revived; from the list "members"')]


def test_unchanged_sync_and_dry_run_write_no_entry(cli):
    cli('sync', write(cli, *many(3)))
    log = cli('log')
    assert cli('sync', 'list.csv').endswith('0 added, 0 changed, 3 unchanged.\n')
    assert 'change 0020000002 (M2): revoked; the list "members" no longer' in cli(
        'sync', write(cli, *many(2)), '--dry-run')
    assert cli('log') == log and len(active(cli)) == 3


def test_badge_added_by_hand_stays_until_it_is_adopted(cli):
    cli('add', PRINTED, 'By hand')
    before = cli.badges()
    assert 'STILL OPEN' in cli.run('sync', write(cli, f'A,{PRINTED},Lapsed')).stderr
    cli('sync', write(cli))
    assert cli.badges() == before
    cli('sync', write(cli, f'By hand,{PRINTED},Current'), '--adopt')
    cli('sync', write(cli))
    assert active(cli) == set()


@pytest.mark.parametrize('status', ['Current', 'Lapsed'])
def test_badge_revoked_by_hand_stays_revoked(cli, status):
    cli('sync', write(cli, f'A,{PRINTED},{status}'))
    cli('revoke', PRINTED)
    cli('sync', write(cli))
    assert 'still revoked: 1' in cli('sync', write(cli, f'A,{PRINTED},Current'), '--adopt')
    assert active(cli) == set()
    assert 'next sync' in cli.run('edit', PRINTED, '--revive').stderr
    cli('sync', write(cli))
    assert active(cli) == set()


def test_imported_badge_joins_the_first_list_that_has_it_but_a_lost_one_stays_out(cli):
    cli('import', write(cli, f'A,{PRINTED},Current', f'B,{OTHER_PRINTED},lost', *many(1)))
    cli('sync', write(cli, f'A,{PRINTED},Current', f'B,{OTHER_PRINTED},Current'))
    assert len(changes(cli)) == 3
    cli('sync', write(cli))
    assert active(cli) == {'??01312D00'}


def test_sources_leave_each_others_badges_alone(cli):
    cli('sync', write(cli, f'A,{PRINTED},Current'), '--source', 'Staff')
    cli('sync', write(cli, f'B,{OTHER_PRINTED},Current'))
    cli('sync', write(cli), '--source', 'staff')
    write(cli, f'A,{PRINTED},New', f'B,{OTHER_PRINTED},New')
    answer = json.loads(cli('sync', 'list.csv', '--json'))
    assert (answer['not-owned'], active(cli)) == (1, {OTHER_KEY})
    assert cli.badges()[KEY]['source'] == 'staff'


@pytest.mark.parametrize('before, rows, is_refused', [
    (6, many(1), False), (6, [], True), (30, many(24), False), (29, many(23), True),
    (29, many(29, lapsed=6), True)])
def test_list_that_shuts_out_over_five_and_over_a_fifth_needs_force(cli, before, rows, is_refused):
    cli('sync', write(cli, *many(before)))
    done = cli.run('sync', write(cli, *rows), status=int(is_refused))
    if is_refused:
        assert f'would shut out 6 of its {before} active badges' in done.stderr
        assert len(active(cli)) == before and len(changes(cli)) == before
        cli('sync', 'list.csv', '--force')
    assert len(active(cli)) == sum(row.endswith('Current') for row in rows)


def test_dates_that_shut_out_count_as_well(cli):
    for year, status in ((2999, 0), (2001, 1)):
        cli('sync', write(cli, *(f'{20000000 + each},{year}-01-01' for each in range(6)),
                          header='Card,Until'), status=status)


def test_list_that_has_lost_its_status_column_lets_nobody_back_in(cli):
    cli('sync', write(cli, f'A,{PRINTED},Lapsed'))
    assert 'lacks a column for "status"' in cli.fails(
        'sync', write(cli, f'A,{PRINTED}', header='Name,Card'))
    assert active(cli) == set()


def test_each_unused_column_of_switches_or_dates_must_be_named(cli):
    write(cli, f'{PRINTED},yes,2020-01-01,1,High Street',
          header='Card,Newsletter,Joined,"Gave $5",Address')
    cli('import', 'list.csv')
    advice = re.findall(r'give (--ignore .*)', cli.fails('sync', 'list.csv'))
    assert advice == ['--ignore "Newsletter"', '--ignore "Joined"', '--ignore 4']
    done = cli.run('sync', 'list.csv', *shlex.split(' '.join(advice)))
    assert 'Not used: "Address"' in done.stderr


def test_backup_restores_who_owns_each_badge_and_why_it_is_shut_out(cli):
    cli('add', '0x0001000001')
    cli('sync', write(cli, *many(4, lapsed=1)))
    cli('revoke', '20000001')
    cli('sync', write(cli, *many(3, lapsed=1)))
    cli('export', 'backup.csv')
    assert '0 added, 0 changed, 5 unchanged' in cli('import', 'backup.csv')
    stored = cli.sql('badges', 'SELECT * FROM badges')
    cli.state = cli.directory / 'elsewhere'
    cli('import', 'backup.csv')
    assert cli.sql('badges', 'SELECT * FROM badges') == stored


def test_status_shows_a_refusal_and_the_last_good_sync_but_no_number(gate):
    gate('sync', write(gate, *many(2)))
    gate.fails('sync', write(gate, *many(2), 'B,20000009,20000009'))
    gate.fails('sync', 'missing.csv', '--source', 'staff')
    gate.start()
    status = [notice for notice in gate.notices if notice.startswith('STATUS=')][-1]
    assert re.search(r'sync of "members" was refused at \d{4}-.*problem in row 4. '
                     r'The sync of "staff" was refused .* cannot be read.*'
                     r'Last good sync of "members": \d{4}-.*"staff": never', status)
    assert '2000000' not in status
    for source in ('members', 'staff'):
        gate('sync', write(gate, *many(2)), '--source', source)
    gate.wait_status('refused', present=False)


def test_unknown_tag_that_is_a_badge_under_another_notation_is_named_and_stays_out(gate, tap):
    gate('import', write(gate, '21352206', header='Card'))
    gate.start()
    entry = tap('3501D5CBEE')
    assert entry['reason'] == 'unknown' and gate.opened == []
    for text in (entry['detail'], gate('check', '3501D5CBEE', status=1)):
        assert 'the badge 0021352206' in text and '--notation wiegand26' in text
    assert f'with --notation wiegand26 it is the badge {ID}' in gate.fails('revoke', '11127706')
    assert tap('0102030405')['detail'] == 'unknown badge'


@pytest.mark.parametrize('frame', ['{"list":[%s{}]}', '{"other":[%s{}],"list":[]}'])
def test_huge_json_is_refused_in_little_memory(cli, frame):
    (cli.directory / 'huge.json').write_text(frame % ('{},' * 3900000))
    cli.env['ASAN_OPTIONS'] += ':hard_rss_limit_mb=400'
    assert 'esp-rfid' in cli.fails('import', 'huge.json')
