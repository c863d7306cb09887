"""Starts simulators, with the test as their host."""
import contextlib

import pytest

from support.serial_host import Host
from support.sim import Sim


@pytest.fixture
def start(tmp_path):
    """start("lf1s", reply_station="ff") gives the simulator and the host's end of its line."""
    with contextlib.ExitStack() as stack:
        def start_one(driver, speed=100, **settings):
            named = {name.replace("_", "-"): value for name, value in settings.items()}
            sim = stack.enter_context(
                Sim(driver, tmp_path / driver, speed, named, check_leaks=True))
            host = Host(sim, 2400 if driver == "parallax" else 9600, driver == "rwd-qt")
            stack.callback(host.close)
            return sim, host
        yield start_one
