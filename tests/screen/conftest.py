"""Fixtures for rfid-screen: the program, a stand-in for the gate, and a browser."""
import pytest

from support.browser import CHROMIUM, Browser
from support.screen import Screen
from support.stand_ins import FakeDoors


@pytest.fixture
def screen(tmp_path, bus):
    """Not yet started."""
    program = Screen(tmp_path, bus)
    yield program
    program.stop()


@pytest.fixture
def doors(bus):
    """A gate with the one door `kiosk`."""
    fake = FakeDoors(bus, 'kiosk')
    yield fake
    fake.close()


@pytest.fixture
def browser(tmp_path):
    if not CHROMIUM:
        pytest.skip('Chromium is not installed')
    tab = Browser(tmp_path)
    # Without a graphics card, animations cost more than all the rest.
    tab.call('Emulation.setEmulatedMedia',
             features=[{'name': 'prefers-reduced-motion', 'value': 'reduce'}])
    yield tab
    tab.close()
    assert tab.errors == []
