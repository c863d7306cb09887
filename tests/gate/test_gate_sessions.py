"""Sessions: how they start, and every way in which they end."""
import csv
import datetime
import json
import os
import time
import zoneinfo

import pytest

from support.bus import CallError, spin
from support.doors import is_running
from support.gate import ID, OTHER_ID, boottime_usec
from support.kiosk import UNIT
from support.programs import until

STRANGER = '0F00A1B2C3'


def test_toggle_unlocks_from_a_tap_to_the_next_and_the_audit_can_bill_it(kiosk, gate, doors, board):
    line = board.add_chip(0, 'soc')[17]
    kiosk.start(Gpio='GPIO17', OpenSeconds=0.1)
    kiosk.begin()
    assert doors.get('Mode', 'Holder', 'EndsUsec', 'SessionUsec') == ('toggle', 'Key holder', 0, 0)
    kiosk.lift()
    began = time.monotonic()
    until(lambda: time.monotonic() > began + 1, 'a second to bill')
    assert line.levels == [0, 1]
    kiosk.tap()
    kiosk.assert_ended('tap')
    assert line.levels == [0, 1, 0] and kiosk.done == ['unlock Key holder', 'lock tap']
    assert len(doors.named('Decided')) == 1

    start, end = map(json.loads, gate('log', '--json', '--lines', '2').splitlines())
    length = doors.named('SessionEnded')[0].args[1]['length-usec']
    assert [(row['event'], row['id'], row['name'], row['seconds']) for row in (start, end)] == [
        ('session-start', ID, 'Key holder', None),
        ('session-end', ID, 'Key holder', int(length / 1e6 + 0.5))]
    assert length > 1e6 and end['usec'] - start['usec'] == pytest.approx(length, abs=2e5)
    assert next(csv.DictReader(gate('log', '--csv', '--lines', '1').splitlines()))['seconds'] == (
        str(end['seconds']))
    assert f'(Key holder) at front after {end["seconds"]} s: the badge was tapped again\n' in gate(
        'log', '--lines', '1')


def test_no_tap_but_its_own_ends_a_session(kiosk, gate, doors):
    gate.ask('add', OTHER_ID, 'Second')
    kiosk.start(SlowAfter=2)
    kiosk.begin()
    kiosk.place()
    kiosk.lift()
    kiosk.tap(initial=True)
    for tag_id in (OTHER_ID, STRANGER, STRANGER, OTHER_ID):
        kiosk.tap(tag_id)
    assert [doors.decision() for _ in range(6)] == [
        ('held', 'Key holder'), ('initial', 'Key holder'), ('in-use', 'Second'), ('unknown', ''),
        ('unknown', ''), ('slowed', 'Second')]
    assert doors.get('Holder') == ('Key holder',) and kiosk.done == ['unlock Key holder']
    kiosk.tap()
    kiosk.assert_ended('tap')


def test_own_tap_that_the_gate_saw_late_still_locks(kiosk, doors):
    kiosk.start()
    before = boottime_usec()
    kiosk.begin()
    kiosk.lift()
    tapped = boottime_usec()
    until(lambda: boottime_usec() > tapped + 2e6, 'the taps to age')
    kiosk.tap(boottime_usec=before)
    assert doors.decision()[0] == 'stale'
    kiosk.tap(boottime_usec=tapped)
    kiosk.assert_ended('tap')


def test_member_takes_over_where_allowed_and_the_line_stays_active(kiosk, gate, doors, board):
    line = board.add_chip(0, 'soc')[17]
    gate.ask('add', OTHER_ID, 'Second')
    kiosk.start(TakeOver='yes', Gpio='soc:17')
    kiosk.begin()
    kiosk.tap(STRANGER)
    assert doors.decision()[0] == 'unknown'
    kiosk.begin(OTHER_ID)
    assert doors.get('Holder') == ('Second',) and 0 not in line.levels[1:]
    assert doors.next('SessionEnded')[0] == 'taken-over'
    assert kiosk.done == ['unlock Key holder', 'lock taken-over', 'unlock Second']
    assert [verb for verb, _ in kiosk.systemd.calls] == ['StartUnit', 'StopUnit', 'StartUnit']
    assert [(end['id'], end['reason']) for end in kiosk.ends()] == [(ID, 'taken-over')]


def test_session_times_out_unless_it_is_extended(kiosk, doors):
    kiosk.start(SessionSeconds=2)
    with pytest.raises(CallError, match='^Failed: The door has no session'):
        doors.ask('Extend')
    kiosk.tap()
    first = doors.wait(InSession=True, SessionUsec=2_000_000)['EndsUsec']
    while (asked := boottime_usec()) < first + 200_000:
        doors.ask('Extend')
        time.sleep(0.1)
    ends, = doors.get('EndsUsec')
    assert first < ends <= asked + 2_000_000
    kiosk.assert_ended('timeout')
    assert boottime_usec() >= ends


def test_program_or_command_ends_a_session_and_a_command_starts_one(kiosk, gate, doors):
    kiosk.configure()
    assert 'need the running gate' in gate.fails('open', 'front')
    assert 'not running' in gate.fails('lock', 'front')
    kiosk.start()
    doors.ask('End')
    assert kiosk.done == []
    kiosk.begin()
    kiosk.lift()
    assert 'has a session already' in gate.fails('open', 'front')
    doors.ask('End')
    kiosk.assert_ended('request')

    assert 'rfid-gate lock front' in gate('open', 'front')
    kiosk.tap()
    assert [doors.decision() for _ in range(2)] == [('by-hand', ''), ('in-use', 'Key holder')]
    assert gate('lock', 'front') == 'Locked front.\n'
    assert kiosk.assert_ended('by-hand')['user']


def test_session_ends_with_its_badge_s_time_and_its_length_ignores_the_clock(kiosk, gate, board):
    noon = datetime.datetime(2036, 1, 1, 12, tzinfo=zoneinfo.ZoneInfo('Europe/Berlin')).timestamp()
    gate.ask('edit', ID, '--until', '2036-01-02', '--schedule', '08:00-18:00')
    board.set_clock(noon)
    kiosk.start()
    for cause, hours in (('schedule', 6.01), ('expired', 48)):
        kiosk.begin()
        kiosk.lift()
        board.set_clock(noon + hours * 3600)
        assert int(kiosk.assert_ended(cause)['seconds']) < 3600
        board.set_clock(noon + 24 * 3600)


def test_session_ends_when_its_badge_is_changed(kiosk, gate):
    gate.configure(front=kiosk.keys, back={})
    gate.start()
    for cause, command, undo in [
            ('revoked', ('revoke', ID), ('--revive',)),
            ('wrong-door', ('edit', ID, '--doors', 'back'), ('--doors', 'all')),
            ('not-yet-valid', ('edit', ID, '--from', '2999-01-01'), ('--from', 'none'))]:
        kiosk.begin()
        kiosk.lift()
        gate.ask(*command)
        kiosk.assert_ended(cause)
        gate.ask('edit', ID, *undo)
    kiosk.begin()
    gate('delete', ID)
    kiosk.assert_ended('unknown')
    assert gate.sql('audit', "SELECT * FROM entries WHERE name != ''") == []


def test_session_outlasts_unreadable_badges_but_not_its_expiry(kiosk, gate, doors, board):
    gate.ask('edit', ID, '--until', '2036-01-01')
    kiosk.start()
    kiosk.begin()
    (gate.state / 'badges.db').unlink()
    gate.wait_status('badge database cannot be read')
    assert doors.get('InSession') == (True,)
    board.set_clock(datetime.datetime(2036, 2, 1).timestamp())
    kiosk.assert_ended('expired')
    assert doors.get('FaultCode') == ('database',)


def test_reload_keeps_the_sessions_of_unchanged_doors_and_a_stop_ends_them(kiosk, gate, doors):
    kiosk.start()
    kiosk.begin()
    kiosk.lift()
    gate.configure(back={}, front=dict(reversed(kiosk.keys.items())))
    gate.reload()
    assert doors.get('InSession') == (True,) and kiosk.done == ['unlock Key holder']
    kiosk.configure(SessionSeconds=900)
    gate.reload()
    kiosk.assert_ended('reload')
    assert doors.get('SessionUsec') == (900_000_000,)

    kiosk.begin()
    kiosk.lift()
    gate.configure(back={})
    gate.reload()
    kiosk.assert_ended('reload')
    kiosk.configure()
    gate.reload()
    kiosk.begin()
    gate.stop()
    kiosk.assert_ended('stopped')
    assert list(gate.state.glob('*.door')) == []


def test_session_whose_action_fails_ends_and_is_locked_again(kiosk, gate):
    kiosk.start(Exec='/bin/false')
    assert gate.entry_after(kiosk.tap)['action'] == 'failed'
    kiosk.assert_ended('failed')
    kiosk.configure(Gpio='/no/such/chip:1')
    gate.reload()
    assert 'cannot take line 1' in gate.entry_after(kiosk.tap)['detail']
    assert kiosk.doors.next('SessionEnded')[0] == 'failed'
    assert kiosk.doors.get('State', 'FaultCode') == ('locked', 'lock')
    assert 'unlock Key holder' not in kiosk.done


def test_decision_is_signalled_at_once_and_locking_never_overtakes_unlocking(kiosk, gate, doors):
    os.mkfifo(gate.directory / 'never')
    kiosk.start(TimeoutSeconds=99, Exec=gate.script(
        'slow', f'trap "echo late unlock >>{kiosk.notes}; exit" TERM; echo $$ >pid; cat never'))
    kiosk.tap()
    assert doors.decision() == ('ok', 'Key holder')
    pid = int(until(lambda: (gate.directory / 'pid').exists()
                    and (gate.directory / 'pid').read_text(), 'the program'))
    assert is_running(pid) and gate.entries()[0]['action'] == 'running'
    kiosk.tap()
    kiosk.assert_ended('tap')
    assert kiosk.done == ['late unlock', 'lock tap']


def test_quick_taps_leave_the_door_as_the_last_one_asked(kiosk, doors, gate):
    kiosk.start()
    for _ in range(7):
        kiosk.tap()
    spin(lambda: [entry['action'] for entry in gate.entries()][3:] == ['ok'], 'the last start')
    assert (kiosk.done[-1], kiosk.systemd.active) == ('unlock Key holder', {UNIT})
    assert doors.get('InSession') == (True,) and len(kiosk.ends()) == 3


def test_lock_that_fails_is_named_in_the_status_and_tried_again(kiosk, gate, systemd):
    kiosk.start()
    kiosk.begin()
    systemd.result = 'org.freedesktop.DBus.Error.InteractiveAuthorizationRequired'
    kiosk.doors.ask('End')
    gate.wait_status(f'The lock of front may still be open: {UNIT} did not stop')
    assert 'polkit rule' in spin(kiosk.ends, 'the end')[0]['detail']
    assert kiosk.doors.get('FaultCode') == ('lock',)
    systemd.result = 'done'
    gate.wait_status('may still be open', present=False)
    assert kiosk.doors.get('FaultCode') == ('',)
    assert (systemd.active, kiosk.done[-1]) == (set(), 'lock retry')


def test_gate_whose_bus_goes_locks_what_it_can_and_leaves_the_rest_to_release(kiosk, gate, bus):
    kiosk.start()
    kiosk.begin()
    bus.process.terminate()
    gate.end(1)
    assert kiosk.done[-1] == 'lock stopped' and kiosk.ends()[0]['action'] == 'failed'
    assert len(list(gate.state.glob('*.door'))) == 1


def test_door_with_no_action_only_signals(gate, readers, doors):
    gate.configure(front={'Exec': None, 'Mode': 'toggle'}, back={'Exec': None, 'OpenSeconds': 0.2})
    gate.start()
    for reader in ('front', 'back'):
        assert gate.entry_after(lambda: readers.tap(reader, 'em4100', ID))['action'] == 'ok'
    doors.wait('back', State='locked')
    assert doors.get('State') == ('unlocked',) and len(doors.named('Decided')) == 2


def test_pulse_runs_its_lock_program_and_leaves_its_unit_alone(kiosk):
    kiosk.start(Mode='pulse', OpenSeconds=0.1)
    kiosk.tap()
    until(lambda: kiosk.done == ['unlock Key holder', 'lock pulse'], 'both programs')
    assert kiosk.systemd.calls == [('StartUnit', UNIT)] and kiosk.ends() == []


def test_badge_that_drops_out_keeps_the_machine_on_for_the_grace_time(kiosk, doors):
    kiosk.start(Mode='while-present', GraceSeconds=1.5)
    kiosk.place(initial=True)
    assert doors.decision()[0] == 'initial'
    kiosk.lift()
    kiosk.begin()
    kiosk.lift(reason='replaced')
    kiosk.tap(STRANGER)
    kiosk.place()
    assert doors.decision()[0] == 'unknown'
    returned = time.monotonic()
    until(lambda: time.monotonic() > returned + 1.7, 'the grace time to pass')
    assert doors.get('InSession') == (True,) and len(doors.named('Decided')) == 3
    lifted = time.monotonic()
    kiosk.lift()
    kiosk.assert_ended('removed')
    assert time.monotonic() - lifted >= 1.5


def test_while_present_ends_with_its_reader_or_the_daemon_and_toggle_does_not(kiosk, gate, doors):
    gate.configure(front={**kiosk.keys, 'Mode': 'while-present', 'GraceSeconds': 3600},
                   back={'Mode': 'toggle'})
    gate.start()
    gate.entry_after(lambda: kiosk.place(reader='back'))
    doors.decision()
    for reason in ('reader-lost', 'fault', 'suspend', 'disabled'):
        kiosk.begin()
        kiosk.lift(reason=reason)
        assert doors.next('SessionEnded')[0] == 'reader-lost'
    kiosk.begin()
    kiosk.readers.close()
    assert doors.next('SessionEnded')[0] == 'reader-lost'
    assert doors.wait('back', FaultCode='daemon')['InSession']
    until(lambda: kiosk.done.count('lock reader-lost') == 5, 'each lock')


def test_while_present_refuses_a_reader_that_cannot_tell_removal(kiosk, gate, doors, readers):
    kiosk.start(Mode='while-present')
    readers.set('front', Capabilities=[])
    doors.wait(FaultCode='no-presence')
    gate.wait_status('use Mode=toggle')
    kiosk.tap()
    assert doors.decision()[0] == 'no-presence' and kiosk.done == []
