"""Finds the built programs, and waits for conditions."""
import os
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get('RFIDD_BUILD', 'build-asan')
RFIDD = BUILD / 'daemon' / 'rfidd'
RFID_SIM = BUILD / 'simulator' / 'rfid-sim'
RFIDCTL = BUILD / 'clients' / 'rfidctl' / 'rfidctl'

# Only a failing test waits this long, so it can be generous enough for a loaded machine.
PATIENCE = 40


def until(condition, what, timeout=PATIENCE):
    """Returns the condition's first true value. For states that send no event."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f'gave up waiting for {what}'
        time.sleep(0.02)
    return value
