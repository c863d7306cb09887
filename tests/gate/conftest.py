"""Fixtures for the gate's tests."""
import contextlib

import pytest

from support.doors import Doors, Systemd
from support.gate import ID, FakeDaemon, Gate
from support.gpio import Board
from support.kiosk import Kiosk
from support.stand_ins import FakeReaders


@pytest.fixture
def cli(tmp_path):
    """For commands that need no bus."""
    return Gate(tmp_path)


@pytest.fixture
def gate(tmp_path, bus):
    """Not yet started. It has the door `front`, and one badge."""
    instance = Gate(tmp_path, bus)
    instance.ask('add', ID, 'Key holder')
    yield instance
    print(''.join(instance.log[-200:]))
    instance.stop()


@pytest.fixture
def fake(bus):
    with contextlib.closing(FakeDaemon(bus)) as daemon:
        yield daemon


@pytest.fixture
def tap(gate, fake):
    """Taps a tag through the stand-in for the daemon, and returns the audit's entry."""
    return lambda tag_id=ID, **details: gate.entry_after(lambda: fake.tap(tag_id, **details))


@pytest.fixture
def systemd(bus):
    with contextlib.closing(Systemd(bus)) as mock:
        yield mock


@pytest.fixture
def readers(bus):
    """A stand-in for the daemon that has reader objects too. Use it instead of `fake`."""
    with contextlib.closing(FakeReaders(bus, 'front', 'back')) as daemon:
        yield daemon


@pytest.fixture
def doors(bus):
    with contextlib.closing(Doors(bus.address)) as client:
        yield client


@pytest.fixture
def board(gate):
    """The gate's machine, with GPIO chips and clocks that the test controls."""
    instance = Board(gate.env)
    yield instance
    gate.stop()
    instance.close()


@pytest.fixture
def kiosk(readers, systemd, doors, gate):
    return Kiosk(gate, readers, systemd, doors)
