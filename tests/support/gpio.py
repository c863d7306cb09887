"""A machine in umockdev with GPIO chips and clocks. A line keeps its level when it is given up."""
import errno
import os
import struct
import time
from pathlib import Path
from unittest import mock

import gi

from support.bus import spin
from support.programs import BUILD

gi.require_version('UMockdev', '1.0')
from gi.repository import GLib, UMockdev  # noqa: E402

# From linux/gpio.h.
CHIP_INFO, LINE_INFO, GET_LINE = 0x8044B401, 0xC100B405, 0xC250B407
GET_VALUES, SET_VALUES = 0xC010B40E, 0xC010B40F
REQUEST = struct.Struct('64I 32s Q I 20x I 4x Q Q 216x I 28x')
ACTIVE_LOW, INPUT, OUTPUT, BOTH_EDGES = 2, 4, 8, 16 | 32
BIASES = {256: 'pull-up', 512: 'pull-down', 1024: 'none'}
OUTPUT_VALUES = 2
EDGE = bytes(48)


class Device(UMockdev.IoctlBase):
    """`answer` changes the call's argument in place, and returns an errno or 0."""

    def do_handle_ioctl(self, client):
        request = client.get_request()
        if request >> 8 & 0xFF != 0xB4:
            return False
        try:
            argument = client.get_arg().resolve(0, request >> 16 & 0x3FFF)
        except GLib.Error:  # The program was killed during its call.
            return False
        data = bytearray(argument.retrieve())
        error = self.answer(request, data)
        argument.update(0, data)
        client.complete(-1 if error else 0, error)
        return True


class Line(Device):
    """`levels` has each electrical level that it was driven to, and `times` when."""

    def __init__(self, board):
        super().__init__()
        self.levels, self.times, self.refusal, self.active_low = [], [], 0, False
        self.input, self.bias, self.reads = 1, None, 0
        self.number = len(board.lines)
        board.lines.append(self)
        self.edges = board.add_device(f'gpioline{self.number}', self)

    def drive(self, bits):
        self.times.append(time.monotonic())
        self.levels.append(bits & 1 ^ self.active_low)

    def take(self, flags, attributes, kind, bits, mask):
        self.active_low = bool(flags & ACTIVE_LOW)
        flags &= ~ACTIVE_LOW
        if (flags, attributes, kind, mask) == (OUTPUT, 1, OUTPUT_VALUES, 1):
            self.drive(bits)
            return 0
        self.bias = BIASES.get(flags ^ (INPUT | BOTH_EDGES))
        return 0 if self.bias else errno.EINVAL

    def answer(self, request, data):
        bits, mask = struct.unpack('QQ', data)
        if self.refusal or mask != 1:
            return self.refusal or errno.EINVAL
        if request == SET_VALUES:
            self.drive(bits)
        else:
            self.reads += 1
            struct.pack_into('Q', data, 0, self.input ^ self.active_low)
        return 0

    def set(self, *levels):
        """Takes an input through these electrical levels, with no time between them."""
        os.write(self.edges, EDGE * len(levels))
        self.input = levels[-1]
        os.write(self.edges, EDGE)

    def wait(self, *levels):
        spin(lambda: len(self.levels) >= len(levels), f'the levels {levels}')
        assert self.levels == list(levels)


class Chip(Device):
    """It has 28 lines, by default named GPIO0 and so on. Indexing gives a line."""

    def __init__(self, board, label, prefix):
        super().__init__()
        self.board, self.label, self.prefix, self.lines = board, label, prefix, {}

    def __getitem__(self, offset):
        if offset not in self.lines:
            self.lines[offset] = Line(self.board)
        return self.lines[offset]

    def answer(self, request, data):
        if request == CHIP_INFO:
            struct.pack_into('32s32sI', data, 0, b'gpiochip', self.label.encode(), 28)
            return 0
        if request == LINE_INFO:
            name = f'{self.prefix}{struct.unpack_from("I", data, 64)[0]}'
            struct.pack_into('32s', data, 0, name.encode())
            return 0
        *offsets, consumer, flags, attributes, kind, bits, mask, count = REQUEST.unpack(data)
        line = self.lines.get(offsets[0])
        if (request, count, consumer.rstrip(b'\0')) != (GET_LINE, 1, b'rfid-gate') or not line:
            return errno.EINVAL
        struct.pack_into('i', data, REQUEST.size - 4, line.number)
        return line.refusal or line.take(flags, attributes, kind, bits, mask)


class Board:
    """Programs that are run with `env` see it. It has no hardware clock and no time service."""

    def __init__(self, env):
        with mock.patch.dict(os.environ):
            self.testbed = UMockdev.Testbed.new()
        os.unsetenv('UMOCKDEV_DIR')
        self.root, self.lines, self.devices = Path(self.testbed.get_root_dir()), [], []
        (self.root / 'dev').mkdir(exist_ok=True)
        env.update(UMOCKDEV_DIR=str(self.root),
                   LD_PRELOAD=f'{BUILD}/tests/gate/gpio-line.so:libumockdev-preload.so.0')

    def add_device(self, name, handler):
        """Returns a descriptor. What is written there, the program reads from the device."""
        os.mkfifo(self.root / 'dev' / name)
        self.testbed.attach_ioctl(f'/dev/{name}', handler)
        self.devices.append((handler, os.open(self.root / 'dev' / name, os.O_RDWR | os.O_NONBLOCK)))
        return self.devices[-1][1]

    def add_chip(self, number, label, prefix='GPIO'):
        chip = Chip(self, label, prefix)
        self.add_device(f'gpiochip{number}', chip)
        return chip

    def set_hardware_clock(self, seconds):
        directory = self.root / 'sys' / 'class' / 'rtc' / 'rtc0'
        directory.mkdir(parents=True, exist_ok=True)
        (directory / 'since_epoch').write_text(f'{int(seconds)}\n')

    def set_clock(self, moment):
        """Sets the time of day, which must be later than the real one."""
        with (self.root / 'dev' / 'clock-offset').open('a') as file:
            file.truncate(int(moment - time.time()))

    def synchronize(self, synchronized=True):
        path = self.root / 'dev' / 'synchronized'
        path.touch() if synchronized else path.unlink()

    def close(self):
        for _, descriptor in self.devices:
            os.close(descriptor)
