"""A clock that has no battery and has not synchronized since boot."""
import re
import time

import pytest

from support.gate import OTHER_ID

WEEK = 7 * 86400


def start(gate, setting=''):
    gate.config.write_text(f'[gate]\n{setting}\n{gate.config.read_text()}')
    gate.start(confirm_clock=False)


def reports(gate):
    return [entry['reason'] for entry in gate.entries('clock')]


def test_status_and_audit_say_so_until_it_synchronizes_and_badges_still_open(gate, board, tap):
    gate.ask('add', OTHER_ID, '--until', '2999-01-01')
    start(gate)
    gate.wait_status('is unconfirmed')
    assert (tap(OTHER_ID)['reason'], reports(gate)) == ('ok', ['unconfirmed'])
    board.set_clock(time.time() + WEEK)
    board.synchronize()
    tap()
    moved = re.search(r'moved by (\S+) s', gate.entries('clock')[1]['detail'])[1]
    assert int(moved) == pytest.approx(WEEK, abs=2)
    gate.wait_status('unconfirmed', present=False)

    # The kernel forgets a synchronization when the network stays away.
    board.synchronize(False)
    gate.stop()
    gate.start(confirm_clock=False)
    assert reports(gate) == ['unconfirmed', 'confirmed']


def test_setting_denies_dated_badges_until_the_clock_is_accepted(gate, board, tap):
    gate.ask('add', OTHER_ID, '--until', '2999-01-01')
    (gate.state / 'clock-confirmed').write_text('1 00000000-0000-4000-8000-000000000000\n')
    start(gate, 'RequireConfirmedClock=yes')
    denied = tap(OTHER_ID)
    assert (denied['reason'], tap()['reason']) == ('clock', 'ok')
    assert 'unconfirmed' in denied['detail'] and 'unconfirmed' in gate('check', OTHER_ID, status=1)
    gate.wait_status('so badges with dates or a schedule are denied')
    assert 'the clock was unconfirmed' in gate('accept-clock')
    assert tap(OTHER_ID)['reason'] == 'ok' and reports(gate) == ['unconfirmed', 'confirmed']


@pytest.mark.parametrize('hardware_time, status', [
    (time.time, 0), (lambda: time.time() + 19800, 0),
    (lambda: 12, 1), (lambda: time.time() + WEEK, 1)], ids=['utc', 'local', 'no-battery', 'other'])
def test_hardware_clock_confirms_only_a_time_that_it_shows(gate, board, hardware_time, status):
    gate.env['TZ'] = 'IST-5:30'
    gate.config.write_text('[gate]\nRequireConfirmedClock=yes\n')
    gate.ask('add', OTHER_ID, '--until', '2999-01-01')
    board.set_hardware_clock(hardware_time())
    assert gate.ask('check', OTHER_ID)[1] == status
