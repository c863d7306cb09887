"""Fixtures for the tests of operations."""
import contextlib

import pytest

from integration.operations.rig import Rig
from support.scene import Simulators


@pytest.fixture
def simulators(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Simulators(tmp_path, stack)


@pytest.fixture
def rig(simulators, daemon, client):
    return Rig(simulators, daemon, client)
