"""Fixtures for the daemon as a system service."""
import contextlib
import os

import pytest

from support.daemon import Daemon
from support.mocks import Logind, Polkit
from support.scene import Simulators, section
from support.system import AS_SERVICE, MEMBER, connect_as, system_bus


@pytest.fixture
def simulate(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Simulators(tmp_path, stack)


class System:
    """A system bus, on which the daemon runs as its own user."""

    def __init__(self, directory, bus, stack):
        self.bus, self.stack = bus, stack
        self.daemon = Daemon(directory, bus)

    def closing(self, client):
        return self.stack.enter_context(contextlib.closing(client))

    def connect(self, user):
        return self.closing(connect_as(user, self.bus))

    def polkit(self):
        return self.closing(Polkit(self.bus))

    def logind(self):
        return self.closing(Logind(self.bus))

    def start(self, **readers):
        """Returns a member of the group, once the readers are ready."""
        self.daemon.config.write_text(''.join(section(*each) for each in readers.items()))
        self.daemon.start(session=False, wrapper=AS_SERVICE)
        member = self.connect(MEMBER)
        for name in readers:
            member.wait_reader(name)
        return member


@pytest.fixture
def system(tmp_path, monkeypatch, simulate):
    if os.geteuid() != 0:
        pytest.skip('needs root, to connect as other users')
    with system_bus(tmp_path, monkeypatch) as bus, contextlib.ExitStack() as stack:
        instance = System(tmp_path, bus, stack)
        yield instance
        print(instance.daemon.log[-20000:] if instance.daemon.log_file.exists() else '')
        instance.daemon.stop()
