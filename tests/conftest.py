"""Fixtures for every test: a private bus, the daemon on it, and clients."""
import signal

import pytest

from support.bus import Bus, Client
from support.daemon import Daemon


def pytest_configure():
    # A shell script starts a background job with SIGINT ignored. The programs under test would
    # inherit that, and the tests of Ctrl-C would fail.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def bus(tmp_path):
    private = Bus(tmp_path)
    yield private
    private.stop()


@pytest.fixture
def daemon(tmp_path, bus):
    """Not yet started: write `daemon.config`, then call `daemon.start()`."""
    instance = Daemon(tmp_path, bus)
    yield instance
    if instance.log_file.exists():
        print(instance.log[-20000:])
    instance.stop()


@pytest.fixture
def connect(bus):
    """Makes further clients."""
    clients = []

    def new():
        clients.append(Client(bus.address))
        return clients[-1]
    yield new
    for each in clients:
        each.close()


@pytest.fixture
def client(connect):
    return connect()
