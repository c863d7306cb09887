"""What release 0.1.0 stored opens whole, and nothing stored is lost."""
import contextlib
import fcntl
import gzip
import json
import os
import sqlite3
import tempfile
from pathlib import Path

import pytest

from support.gate import ID, PRINTED

RELEASE = Path(__file__).parent / 'release-0.1.0'
LISTED = {badge['id']: dict(badge, source=None, status=badge['status'] == 'revoked')
          for badge in json.loads((RELEASE / 'list.json').read_text())}


def unpack(directory, pattern='*.gz'):
    directory.mkdir(exist_ok=True)
    for packed in RELEASE.glob(pattern):
        (directory / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))


def listed(cli):
    """Without what depends on today's date."""
    return {key: dict(badge, status=badge['status'] == 'revoked')
            for key, badge in cli.badges().items()}


def reason(cli, at):
    return cli.ask('check', ID, '--at', at)[0]['reason']


def test_fixture_has_its_last_change_only_in_the_logs(cli):
    unpack(cli.state, '*.db.gz')
    assert cli.sql('badges', 'SELECT id FROM badges WHERE revoked') == []
    assert cli.entries('revoke') == []


def test_databases_of_the_release_are_migrated_with_what_their_logs_hold(cli):
    unpack(cli.state)
    assert listed(cli) == LISTED and LISTED['0001000001']['status']
    assert [json.loads(line)['event'] for line in cli('log', '--json').splitlines()] == (
        ['add'] * 6 + ['revoke'])
    for database in ('badges', 'audit'):
        assert cli.sql(database, 'PRAGMA user_version') == [{'user_version': 2}]
        assert cli.sql(database, 'PRAGMA integrity_check') == [{'integrity_check': 'ok'}]
    assert cli('import', RELEASE / 'export.csv').endswith('0 added, 0 changed, 6 unchanged.\n')
    assert cli('export') == (RELEASE / 'export.csv').read_text()
    cli.env['TZ'] = 'Pacific/Honolulu'
    assert [reason(cli, at) for at in ('2030-06-30 23:59', '2030-07-01')] == ['ok', 'expired']


def test_service_and_commands_that_start_together_migrate_once(gate, tap):
    for path in gate.state.iterdir():
        path.unlink()
    unpack(gate.state)
    gate.configure(front={'SlowAfter': 100})
    commands = [gate.spawn('list') for _ in range(3)]
    gate.start()
    assert [(each.communicate()[1], each.returncode) for each in commands] == [('', 0)] * 3
    assert [tap(tag, kind=kind)['name'] for tag, kind in (
        ('FF026F6C3A', 'em4100'), ('FFFF010002', 'em4100'), ('21A5B473', 'hitag2'),
        ('802A' * 8, 'mcrf200'), ('FF01D5CBEE', 'em4100'))] == [
        'Jürgen Groß', 'Two halves', 'Hitag', 'MCRF200', '']


def test_migration_in_another_time_zone_keeps_the_moments(cli):
    unpack(cli.state)
    cli.env['TZ'] = 'UTC'
    assert [reason(cli, at) for at in ('2030-06-30 21:59', '2030-06-30 22:00')] == ['ok', 'expired']


def test_export_of_the_release_restores_its_badges(cli):
    cli('import', RELEASE / 'export.csv')
    assert listed(cli) == LISTED


def test_date_is_a_calendar_day_in_any_time_zone(cli):
    cli.env['TZ'] = 'Pacific/Kiritimati'
    cli('add', ID, '--from', '2030-01-01', '--until', '2030-01-31')
    cli.env['TZ'] = 'Pacific/Honolulu'
    assert [cli.badges()[ID][key] for key in ('from', 'until')] == ['2030-01-01', '2030-01-31']
    assert [reason(cli, at) for at in (
        '2029-12-31 23:59', '2030-01-01', '2030-01-31 23:59', '2030-02-01')] == [
        'not-yet-valid', 'ok', 'ok', 'expired']


def test_moment_at_midnight_stays_a_moment_through_an_export(cli):
    cli('add', ID, '--until', '2030-01-31 00:00')
    cli('export', 'all.csv')
    cli.env['TZ'] = 'UTC'
    assert '0 changed, 1 unchanged' in cli('import', 'all.csv')


def test_only_one_connection_checkpoints_at_a_time(cli):
    def in_file():
        path = f'file:{cli.state}/badges.db?immutable=1'
        with contextlib.closing(sqlite3.connect(path, uri=True)) as file_alone:
            return file_alone.execute('SELECT count(*) FROM badges').fetchone()[0]
    cli('add', ID)
    with open(cli.state / 'badges.db-wal') as log:
        fcntl.flock(log, fcntl.LOCK_EX)
        cli('add', '1000001')
        assert in_file() == 1
    cli('add', '1000002')
    assert in_file() == 3


@pytest.mark.parametrize('trouble, words', [
    ('no directory', 'does not exist'), ('no badges', 'There are no badges'),
    ('damaged', 'not a database'), ('no room', 'Cannot write')])
def test_export_that_fails_or_is_empty_leaves_the_old_backup(cli, trouble, words):
    backup = cli.directory / 'backup.csv'
    backup.write_text('old')
    if trouble == 'no badges':
        cli('list')
    elif trouble != 'no directory':
        (cli.directory / 'many.csv').write_text('card,name\n' + ''.join(
            f'{20000000 + each},{"x" * 200}\n' for each in range(1000)))
        cli('import', 'many.csv')
    if trouble == 'damaged':
        (cli.state / 'badges.db').write_bytes(b'not a database' * 1000)
    if trouble == 'no room':
        command = cli.command
        cli.command = lambda *args: ['prlimit', '--fsize=100000', *command(*args)]
    assert words in cli.fails('export', backup)
    assert [path.read_text() for path in cli.directory.glob('backup*')] == ['old']
    assert cli.state.exists() == (trouble != 'no directory')


def test_export_keeps_a_link_and_the_mode_of_the_file_that_it_replaces(cli):
    cli('add', PRINTED)
    backup, link = cli.directory / 'backup.csv', cli.directory / 'link.csv'
    backup.write_text('old')
    backup.chmod(0o640)
    link.symlink_to(backup)
    cli('export', link)
    assert link.is_symlink() and PRINTED in backup.read_text()
    assert backup.stat().st_mode & 0o777 == 0o640


def test_root_exports_from_the_gates_user_into_its_own_directory(cli):
    if os.getuid() != 0:
        pytest.skip('only root can become another user')
    cli.env['ASAN_OPTIONS'] += ':detect_leaks=0'  # It cannot trace a process that changed user.
    with tempfile.TemporaryDirectory(dir='/tmp') as public:
        cli.state = Path(public)
        os.chown(public, 64105, 64105)
        cli('add', PRINTED)
        for _ in range(2):
            cli('export', 'backup.csv')
    status = (cli.directory / 'backup.csv').stat()
    assert (status.st_uid, status.st_mode & 0o777) == (0, 0o600)
