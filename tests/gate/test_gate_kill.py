"""kill -9 at random moments. RFIDD_KILLS sets how often, and RFIDD_SEED the moments."""
import os
import random
import time

from support.gate import ID
from support.programs import PATIENCE, until

KILLS = int(os.environ.get('RFIDD_KILLS', 4))
ROWS = 1000


def moments():
    seed = int(os.environ.get('RFIDD_SEED', random.randrange(1 << 32)))
    print(f'RFIDD_SEED={seed}')
    return random.Random(seed)


def count(gate, database, rows, *values):
    return gate.sql(database, f'SELECT count(*) AS count FROM {rows}', *values)[0]['count']


def assert_sound(gate):
    for database in ('badges', 'audit'):
        assert gate.sql(database, 'PRAGMA integrity_check') == [{'integrity_check': 'ok'}]


def test_killed_import_is_all_or_nothing_and_audited_once(cli):
    def write_list(turn):
        (cli.directory / 'list.csv').write_text('card,name\n' + ''.join(
            f'{1000000 + row},turn {turn}\n' for row in range(ROWS)))
    chance, committed = moments(), [0]
    write_list(0)
    began = time.monotonic()
    cli('import', 'list.csv')
    whole_time = time.monotonic() - began
    for turn in range(1, KILLS + 1):
        write_list(turn)
        importing = cli.spawn('import', 'list.csv')
        time.sleep(chance.uniform(0.2, 1) * whole_time)
        importing.kill()
        said = importing.communicate(timeout=PATIENCE)[0]
        if 'Imported' in said or count(cli, 'badges', 'badges WHERE name = ?', f'turn {turn}'):
            committed.append(turn)
        assert count(cli, 'badges', 'badges WHERE name = ?', f'turn {committed[-1]}') == ROWS
    cli('log', '--lines', '1')
    print(f'{len(committed) - 1} of {KILLS} had committed')
    assert cli.sql('audit', "SELECT name, count(*) AS count FROM entries WHERE name != '' "
                            'GROUP BY name ORDER BY min(serial)') == [
        {'name': f'turn {turn}', 'count': ROWS} for turn in committed]
    assert_sound(cli)


def test_killed_gate_leaves_no_opening_unlogged(gate, fake):
    chance = moments()
    for turn in range(KILLS):
        gate.start()
        opened = len(gate.opened)
        for _ in range(12):
            fake.tap(ID)
        until(lambda: len(gate.opened) > opened, 'an opening')
        time.sleep(chance.uniform(0, 0.02))
        for _ in range(4):
            fake.tap(ID)
        time.sleep(chance.uniform(0, 0.01))
        gate.kill()
    gate.start()
    actions = [entry['action'] for entry in gate.entries() if entry['decision'] == 'granted']
    # On a stalled machine the audit can be busy for too long; the journal has those entries.
    journal_only = sum('The audit cannot be written' in line for line in gate.log) * 16
    print(f'{len(gate.opened)} openings, {actions.count("unknown")} with no outcome')
    assert actions.count('ok') <= len(gate.opened) <= len(actions) + journal_only
    assert len(gate.opened) <= sum('action running' in line for line in gate.log)
    assert 'running' not in actions and set(gate.badges()) == {ID}
    assert_sound(gate)


def test_opening_is_in_the_audit_before_its_action_runs(gate, fake):
    gate.configure(front={'Exec': gate.script('kill', 'kill -9 $PPID')})
    gate.start()
    fake.tap(ID)
    gate.end(-9)
    gate.start()
    assert [(entry['id'], entry['action']) for entry in gate.entries()] == [(ID, 'unknown')]
