"""Gpio=, against a chip in umockdev whose line keeps its level when it is let go."""
import errno
import os
import signal
import struct
import time
from unittest import mock

import gi
import pytest

from support.bus import spin
from support.programs import BUILD, PATIENCE, ROOT

gi.require_version('UMockdev', '1.0')
from gi.repository import UMockdev  # noqa: E402

# From linux/gpio.h.
GET_LINE, SET_VALUES = 0xC250B407, 0xC010B40F
REQUEST = struct.Struct('64I 32s Q I 20x I 4x Q Q 216x I 28x')
ACTIVE_LOW, OUTPUT, OUTPUT_VALUES = 2, 8, 2


class Chip(UMockdev.IoctlBase):
    """`levels` has each electrical level that line 17 was driven to, and `times` when."""

    def __init__(self):
        super().__init__()
        self.levels, self.times, self.refusal, self.active_low = [], [], 0, False

    def drive(self, bits):
        self.times.append(time.monotonic())
        self.levels.append(bits & 1 ^ self.active_low)

    def answer(self, request, data):
        if request == SET_VALUES:
            bits, mask = struct.unpack('QQ', data)
        else:
            *offsets, consumer, flags, attributes, kind, bits, mask, lines = REQUEST.unpack(data)
            if ((offsets[0], lines, attributes, kind, flags & ~ACTIVE_LOW, consumer.rstrip(b'\0'))
                    != (17, 1, 1, OUTPUT_VALUES, OUTPUT, b'rfid-gate')):
                return errno.EINVAL
            self.active_low = bool(flags & ACTIVE_LOW)
        if mask != 1:
            return errno.EINVAL
        self.drive(bits)
        return 0

    def do_handle_ioctl(self, client):
        request = client.get_request()
        if request not in (GET_LINE, SET_VALUES):
            return False
        data = client.get_arg().resolve(0, request >> 16 & 0x3FFF).retrieve()
        error = self.refusal or self.answer(request, bytes(data))
        client.complete(-1 if error else 0, error)
        return True

    def wait(self, *levels):
        spin(lambda: len(self.levels) >= len(levels), f'the levels {levels}')
        assert self.levels == list(levels)


@pytest.fixture
def chip(gate):
    with mock.patch.dict(os.environ):
        testbed, handler = UMockdev.Testbed.new(), Chip()
    os.unsetenv('UMOCKDEV_DIR')
    os.makedirs(f'{testbed.get_root_dir()}/dev', exist_ok=True)
    for node in ('/dev/gpiochip0', '/dev/gpioline'):
        open(testbed.get_root_dir() + node, 'w').close()
        testbed.attach_ioctl(node, handler)
    gate.env.update(UMOCKDEV_DIR=testbed.get_root_dir(),
                    LD_PRELOAD=f'{BUILD}/tests/gate/gpio-line.so:libumockdev-preload.so.0')
    yield handler
    gate.stop()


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
