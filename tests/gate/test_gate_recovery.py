"""Locking everything after a crash. RFIDD_KILLS sets how many random kills, RFIDD_SEED when."""
import os
import random
import time

from support.doors import is_running
from support.gate import ID, OTHER_ID
from support.kiosk import UNIT
from support.programs import until

KILLS = int(os.environ.get('RFIDD_KILLS', 6))


def test_kill_at_random_moments_leaves_nothing_unlocked_after_release(kiosk, gate, board):
    seed = int(os.environ.get('RFIDD_SEED', random.randrange(1 << 32)))
    print(f'RFIDD_SEED={seed}')
    chance, line, relay = random.Random(seed), board.add_chip(0, 'soc')[17], gate.directory / 'on'
    gate.env['LSAN_OPTIONS'] = 'detect_leaks=0'
    gate.ask('add', OTHER_ID, 'Second')
    was_unlocked = 0
    for _ in range(KILLS):
        kiosk.configure(
            Mode=chance.choice(['toggle', 'while-present']), GraceSeconds=0, TakeOver='yes',
            Gpio='gpiochip0:17', ExecLock=f'/bin/rm -f {relay}',
            Exec=gate.script('on', f'echo $$ >>pids; sleep {chance.choice([0, 0.02, 0.5])}; '
                                   f'touch {relay}'))
        gate.start()
        for _ in range(chance.randint(1, 6)):
            tag_id = chance.choice([ID, OTHER_ID])
            kiosk.lift(tag_id)
            kiosk.place(tag_id)
            time.sleep(chance.uniform(0, 0.04))
        gate.kill()
        was_unlocked += line.levels[-1]
        gate('release')
        (gate.directory / 'pids').touch()
        until(lambda: not any(map(is_running, (gate.directory / 'pids').read_text().split())),
              'the programs to end')
        (gate.directory / 'pids').unlink()
        assert (line.levels[-1], kiosk.systemd.active, relay.exists()) == (0, set(), False)
    print(f'{was_unlocked} of {KILLS} kills found the door unlocked')
    events = [row['event'] for row in gate.sql(
        'audit', "SELECT event FROM entries WHERE event LIKE 'session-%' ORDER BY serial")]
    assert events == ['session-start', 'session-end'] * (len(events) // 2)


def test_release_ends_a_program_that_is_still_unlocking(kiosk, gate):
    kiosk.start(Exec=gate.script('late', 'sleep 1000 & echo $! >child; kill -9 $PPID; wait'))
    kiosk.tap()
    gate.end(-9)
    child = int((gate.directory / 'child').read_text())
    assert is_running(child)
    gate('release')
    assert not is_running(child) and kiosk.done == ['lock release']


def test_start_after_a_power_cut_locks_and_the_audit_has_the_saved_length(kiosk, gate, doors):
    kiosk.start(Mode='while-present')
    kiosk.begin()
    until(lambda: gate.sql('audit', 'SELECT * FROM open_sessions WHERE usec > 1e6'), 'a save')
    gate.kill()
    gate.start()
    until(lambda: kiosk.done[-1] == 'lock release' and not kiosk.systemd.active, 'the lock')
    assert doors.get('State', 'InSession') == ('locked', False)
    end, = kiosk.ends()
    assert (end['reason'], end['id'], end['name']) == ('crash', ID, 'Key holder')
    assert int(end['seconds']) >= 1
    gate.stop()
    gate.start()
    gate.stop()
    assert kiosk.done == ['unlock Key holder', 'lock release'] and len(kiosk.ends()) == 1


def test_door_is_locked_as_it_was_configured_even_if_the_file_has_changed(kiosk, gate, board):
    line = board.add_chip(0, 'soc')[17]
    for recover in (lambda: gate('release', status=1), gate.start):
        kiosk.start(Gpio='GPIO17', ActiveLow='yes')
        kiosk.begin()
        gate.kill()
        gate.config.write_text('[door back]\nReader=back\n[door front]\nMistake=1\n')
        recover()
        until(lambda: not list(gate.state.glob('*.door')), 'the recovery')
        assert (line.levels[-2:], kiosk.systemd.active, kiosk.done[-1]) == (
            [0, 1], set(), 'lock release')


def test_release_says_what_it_could_not_lock_and_the_next_start_tries_again(kiosk, gate, systemd):
    kiosk.start()
    kiosk.begin()
    gate.kill()
    systemd.result = 'org.freedesktop.DBus.Error.AccessDenied'
    assert f'The door front may still be unlocked: {UNIT} did not stop' in gate.fails('release')
    systemd.result = 'done'
    gate.start()
    until(lambda: not systemd.active, 'the stop')


def test_release_needs_neither_a_recovery_file_nor_the_state_directory(kiosk, gate, systemd):
    kiosk.configure()
    (gate.state / 'gone.0123456789ab.door').write_text('[recovery]\nVersion=2\n')
    systemd.active.add(UNIT)
    assert 'gone.0123456789ab.door by hand' in gate.fails('release')
    assert (systemd.active, kiosk.done) == (set(), ['lock release'])
    gate.state = gate.config / 'not-a-directory'
    gate('release')
    assert kiosk.done == ['lock release'] * 2


def test_release_asks_a_running_gate(kiosk, gate):
    kiosk.start()
    kiosk.begin()
    gate('release')
    kiosk.assert_ended('by-hand')


def test_session_starts_and_is_recovered_on_a_full_disk(kiosk, gate):
    kiosk.configure()
    gate.start(wrapper=['prlimit', '--fsize=60:'])
    gate.wait_status('The recovery file of front cannot be saved')
    kiosk.tap()
    until(lambda: kiosk.done == ['unlock Key holder'] and kiosk.systemd.active, 'the session')
    gate.kill()
    gate.start()
    until(lambda: not kiosk.systemd.active, 'the stop')
