"""Gpio=, against a chip in umockdev whose line keeps its level when it is let go."""
import errno
import signal
import time

import pytest

from support.programs import PATIENCE, ROOT


@pytest.fixture
def chip(board):
    """Line 17 of the first chip."""
    return board.add_chip(0, 'pinctrl-bcm2711')[17]


def door(gate, seconds, **keys):
    gate.configure(front={'Exec': None, 'Gpio': 'gpiochip0:17', 'OpenSeconds': seconds, **keys})


@pytest.mark.parametrize('active_low, shut, active', [('no', 0, 1), ('yes', 1, 0)])
def test_line_is_inactive_at_start_active_for_its_time_and_inactive_at_exit(
        gate, chip, tap, active_low, shut, active):
    door(gate, 0.5, ActiveLow=active_low)
    gate.start()
    chip.wait(shut)
    assert tap('00000000AA')['decision'] == 'denied'
    tapped = time.monotonic()
    assert tap()['action'] == 'ok'
    chip.wait(shut, active, shut)
    assert chip.times[2] - tapped >= 0.49
    gate.stop()
    chip.wait(shut, active, shut, shut)


def test_second_tap_keeps_the_line_active_and_a_reload_or_a_stop_shuts_it(gate, chip, tap):
    door(gate, 3600)
    gate.start()
    tap()
    tap()
    chip.wait(0, 1, 1)
    gate.process.send_signal(signal.SIGHUP)
    chip.wait(0, 1, 1, 0, 0)
    tap()
    gate.stop()
    chip.wait(0, 1, 1, 0, 0, 1, 0)


def test_what_the_unit_runs_after_a_kill_shuts_the_door(gate, chip, tap):
    unit = (ROOT / 'clients' / 'gate' / 'system' / 'rfid-gate.service.in').read_text()
    assert '\nWatchdogSec=' in unit
    door(gate, 3600, ActiveLow='yes')
    gate.start()
    tap()
    gate.kill()
    chip.wait(1, 0)
    gate(*unit.split('\nExecStopPost=-@program@')[1].splitlines()[0].split())
    chip.wait(1, 0, 1)


def test_line_that_is_busy_is_reported_and_taken_once_it_is_free(gate, chip, tap):
    door(gate, 3600)
    chip.refusal = errno.EBUSY
    gate.start()
    gate.wait_status('The door front cannot take line 17 of /dev/gpiochip0')
    entry = tap()
    assert entry['action'] == 'failed' and 'holds the line' in entry['detail']
    chip.refusal = 0
    assert tap()['action'] == 'ok'
    chip.wait(0, 1)
    gate.wait_status('cannot take', present=False)


def test_opening_by_hand_with_no_service_shuts_the_door_even_when_interrupted(gate, chip):
    door(gate, 0.1)
    gate('open', 'front')
    chip.wait(0, 1, 0, 0)
    door(gate, 3600)
    opening = gate.spawn('open', 'front')
    chip.wait(0, 1, 0, 0, 0, 1)
    opening.send_signal(signal.SIGINT)
    opening.communicate(timeout=PATIENCE)
    chip.wait(0, 1, 0, 0, 0, 1, 0)
