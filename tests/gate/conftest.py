"""Fixtures for the gate's tests."""
import contextlib

import pytest

from support.gate import ID, FakeDaemon, Gate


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
