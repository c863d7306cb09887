"""The host's end of the line, with no protocol knowledge beyond the LF1S's framing."""

import functools
import operator
import os
import select
import termios
import time
import tty

from support.programs import PATIENCE


def to_bytes(data):
    return bytes.fromhex(data) if isinstance(data, str) else data


class Host:
    def __init__(self, sim, baud=9600, crtscts=False):
        self.sim = sim
        self.fd = os.open(sim.path, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.fd, termios.TCSANOW)
        self.configure(baud, crtscts)

    def configure(self, baud=9600, crtscts=False):
        mode = termios.tcgetattr(self.fd)
        mode[tty.ISPEED] = mode[tty.OSPEED] = getattr(termios, f"B{baud}")
        mode[tty.CFLAG] &= ~termios.CRTSCTS
        mode[tty.CFLAG] |= termios.CRTSCTS if crtscts else 0
        termios.tcsetattr(self.fd, termios.TCSANOW, mode)

    def close(self):
        if self.fd is not None:
            os.close(self.fd)
            self.fd = None

    def send(self, data):
        os.write(self.fd, to_bytes(data))

    def write(self, data):
        """Returns once the simulator has taken the bytes from the port."""
        data = to_bytes(data)
        total = self.sim.stats()["bytes_received"] + len(data)
        self.send(data)
        self.sim.wait_stats(lambda stats: stats["bytes_received"] == total)

    def read(self, count):
        data = b""
        while len(data) < count:
            assert select.select([self.fd], [], [], PATIENCE)[0], f"only {data!r} came"
            more = os.read(self.fd, count - len(data))
            assert more, f"hung up after {data!r}"
            data += more
        return data

    def read_until(self, end):
        data = b""
        while not data.endswith(end):
            data += self.read(1)
        return data

    def expect(self, reply):
        reply = to_bytes(reply)
        assert self.read(len(reply)).hex(" ") == reply.hex(" ")

    def exchange(self, request, reply):
        self.send(request)
        self.expect(reply)

    def rest(self, simulated_seconds=1.0):
        """All that comes in that time, and before: a marker sent afterwards shows the end."""
        marker = b"<end of the wait>"
        time.sleep(simulated_seconds / int(self.sim.get("speed")))
        self.sim.send(marker)
        return self.read_until(marker).removesuffix(marker)


def frame(body, station=0):
    """An LF1S frame around a command or a status, and its data."""
    body = to_bytes(body)
    checked = bytes([station, len(body)]) + body
    return b"\xAA" + checked + bytes([functools.reduce(operator.xor, checked), 0xBB])
