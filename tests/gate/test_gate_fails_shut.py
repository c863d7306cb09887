"""Every way in which a door must stay shut, and the one in which it must still open."""
import contextlib
import resource
import signal
import sqlite3
import time

import pytest
from gi.repository import GLib

from support.bus import spin
from support.gate import ID, OTHER_ID, FakeDaemon, boottime_usec, emit_tap
from support.programs import until

OPENED = f'front {ID}'


def bus_name_of(gate, client):
    def ask(method, argument=None):
        return client.begin_raw('/org/freedesktop/DBus', 'org.freedesktop.DBus', method,
                                argument and GLib.Variant('(s)', (argument,)),
                                'org.freedesktop.DBus').wait().value
    return next(name for name in ask('ListNames')
                if ask('GetConnectionUnixProcessID', name) == gate.process.pid)


def test_signal_from_anyone_but_the_daemon_opens_nothing(gate, tap, client):
    gate.start()
    name = bus_name_of(gate, client)
    client.connection.emit_signal(
        name, '/org/freedesktop/DBus', 'org.freedesktop.DBus', 'NameOwnerChanged',
        GLib.Variant('(sss)', ('org.rfidd', '', client.connection.get_unique_name())))
    for destination in (None, name):
        emit_tap(client, 'TagDetected', ID, to=destination)
    client.has_daemon()  # The reply shows that the bus has passed the signals on.
    assert tap(OTHER_ID)['reason'] == 'unknown'
    assert [entry['id'] for entry in gate.entries()] == [OTHER_ID]
    assert gate.opened == []


def test_former_owner_of_the_name_opens_nothing(gate, fake, bus, client):
    gate.start()
    fake.begin_raw('/org/freedesktop/DBus', 'org.freedesktop.DBus', 'ReleaseName',
                   GLib.Variant('(s)', ('org.rfidd',)), 'org.freedesktop.DBus').result()
    fake.tap(ID, to=bus_name_of(gate, client))
    fake.has_daemon()
    with contextlib.closing(FakeDaemon(bus)) as successor:
        gate.entry_after(lambda: successor.tap(OTHER_ID))
    assert [entry['id'] for entry in gate.entries()] == [OTHER_ID]


def test_tap_that_is_old_undated_or_of_the_future_opens_nothing(gate, tap):
    gate.start()
    for usec in (boottime_usec() - 2_000_001, None, boottime_usec() + 10**9, 2**64 - 1):
        assert tap(usec=usec)['reason'] == 'stale'
    assert gate.opened == []
    assert tap()['action'] == 'ok'


def test_tap_that_waited_while_the_gate_stalled_opens_nothing(gate, fake):
    def tap_during_a_stall():
        gate.process.send_signal(signal.SIGSTOP)
        fake.tap(ID)
        too_old = boottime_usec() + 2_000_000
        until(lambda: boottime_usec() > too_old, 'the tap to age')
        gate.process.send_signal(signal.SIGCONT)
    gate.start()
    assert gate.entry_after(tap_during_a_stall)['reason'] == 'stale'
    assert gate.opened == []


def test_tag_that_may_have_been_lying_there_opens_nothing(gate, tap, fake):
    before_the_start = boottime_usec()
    gate.start()
    assert tap(usec=before_the_start)['reason'] in ('initial', 'stale')
    assert [tap(initial=initial)['reason'] for initial in (True, None)] == ['initial'] * 2
    assert (gate.opened, fake.answers) == ([], [])


def test_held_tag_opens_once(gate, fake):
    def detect():
        return gate.entry_after(lambda: emit_tap(fake, 'TagDetected', ID))['reason']
    gate.start()
    assert [detect(), detect(), detect()] == ['ok', 'held', 'held']
    emit_tap(fake, 'TagRemoved', ID)
    assert detect() == 'ok'
    assert gate.opened == [OPENED] * 2


def overwrite(path):
    with path.open('r+b') as file:
        file.write(b'not a database' * 1000)


@pytest.mark.parametrize('damage', [overwrite, lambda path: path.unlink(),
                                    lambda path: path.write_bytes(b'')],
                         ids=['overwritten', 'removed', 'emptied'])
def test_unreadable_database_opens_nothing_until_it_is_back(gate, tap, damage):
    gate.start()
    assert tap()['reason'] == 'ok'
    database = gate.state / 'badges.db'
    backup = database.read_bytes()
    damage(database)
    assert tap()['reason'] == 'database'
    gate.wait_status('badge database cannot be read')
    assert gate.opened == [OPENED]
    database.write_bytes(backup)
    assert tap()['reason'] == 'ok'
    gate.wait_status('badge database', present=False)


def test_damaged_database_is_kept_and_named(gate, tap):
    overwrite(gate.state / 'badges.db')
    damaged = (gate.state / 'badges.db').read_bytes()
    gate.start()
    assert tap()['reason'] == 'database'
    for command in (('check', ID), ('add', OTHER_ID), ('list',)):
        assert 'badges.db: file is not a database; restore' in gate.fails(*command)
    assert (gate.state / 'badges.db').read_bytes() == damaged


def test_database_of_a_later_version_opens_nothing(gate, tap):
    gate.sql('badges', 'PRAGMA user_version = 99')
    gate.start()
    assert tap()['reason'] == 'database'
    gate.wait_status('has format 99')


@pytest.mark.parametrize('limit', [('--until', '2999-01-01'), ('--from', '2001-01-01'),
                                   ('--schedule', '00:00-12:00, 12:00-24:00')])
def test_clock_behind_the_audit_denies_timed_badges_until_it_is_accepted(gate, tap, limit):
    gate('add', OTHER_ID, *limit)
    gate.add_entry_at(time.time() + 86400)
    gate.start()
    assert [tap(OTHER_ID)['reason'], tap(OTHER_ID)['reason'], tap()['reason']] == [
        'clock', 'clock', 'ok']
    gate.wait_status('accept-clock')
    assert 'accept-clock' in gate('check', OTHER_ID, status=1)
    assert gate('accept-clock').startswith('Accepted')
    assert tap(OTHER_ID)['reason'] == 'ok'
    gate.wait_status('clock', present=False)
    assert gate.entries('accept-clock')[0]['user']
    assert 'nothing to accept' in gate('accept-clock')


def test_damaged_audit_opens_only_for_badges_that_need_no_clock(gate, fake):
    gate('add', OTHER_ID, '--until', '2999-01-01')
    for path in gate.state.glob('audit.db*'):
        path.write_bytes(b'not a database' * 1000)
    gate.start()
    fake.tap(OTHER_ID)
    fake.tap(ID)
    gate.wait_log('action ok')
    gate.wait_status('The audit cannot be written')
    assert gate.opened == [OPENED]


def test_repeated_unknown_badges_pause_that_door_alone(gate, fake, tap):
    gate.configure(front={}, back={})
    gate.start()
    for number in range(6):
        fake.tap(f'00000000A{number}')
    fake.tap(ID)
    fake.tap(ID, reader='back')
    until(lambda: gate.opened, 'the other door')
    assert [entry['reason'] for entry in gate.entries()] == (
        ['unknown'] * 5 + ['slowed'] * 2 + ['ok'])
    assert gate.opened == [f'back {ID}']
    until(lambda: tap()['reason'] == 'ok', 'the end of the pause')
    taps = gate.entries()
    assert taps[-1]['time'] - taps[4]['time'] > 1_900_000


def limit_files(gate, size):
    resource.prlimit(gate.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


@pytest.mark.parametrize('from_the_start', [False, True])
def test_good_badge_opens_while_the_audit_cannot_be_written(gate, fake, from_the_start):
    gate('edit', ID, '--until', '2999-01-01')
    gate.start(wrapper=['prlimit', '--fsize=1000:'] * from_the_start)
    limit_files(gate, 1000)
    fake.tap(ID)
    fake.tap(OTHER_ID)
    gate.wait_log(f'granted {ID}')
    gate.wait_log(f'denied {OTHER_ID}')
    gate.wait_log('action ok')
    gate.wait_status('The audit cannot be written')
    assert (gate.opened, gate.entries()) == ([OPENED], [])

    limit_files(gate, resource.RLIM_INFINITY)
    fake.tap(ID)
    gate.wait_status('audit', present=False)
    until(lambda: sorted(entry['action'] for entry in gate.entries()) == ['', 'ok', 'ok'],
          'all three entries')


def test_writers_that_hang_keep_no_door_shut(gate, fake):
    gate.start()
    with contextlib.ExitStack() as stack:
        for name in ('badges', 'audit'):
            handle = sqlite3.connect(gate.state / f'{name}.db', 40)
            stack.enter_context(contextlib.closing(handle)).execute('BEGIN IMMEDIATE')
        fake.tap(ID)
        gate.wait_log('action ok')
    gate.stop()
    assert [entry['action'] for entry in gate.entries()] == ['ok']


def test_watchdog_is_answered(gate, fake):
    gate.env['WATCHDOG_USEC'] = '200000'
    gate.start()
    spin(lambda: gate.notices.count('WATCHDOG=1') >= 3, 'the watchdog')
    gate.stop()
    until(lambda: 'STOPPING=1' in gate.notices, 'the last notice')


def test_gate_ends_with_a_failure_when_the_bus_goes(gate, bus):
    gate.start()
    bus.process.terminate()
    gate.end(1)
    gate.wait_log('The connection to D-Bus was lost')


def test_second_gate_is_refused(gate):
    gate.start()
    assert 'Another rfid-gate is running' in gate.fails('run')
