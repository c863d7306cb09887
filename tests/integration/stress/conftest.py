"""The fixtures of these tests."""
import contextlib
import os

import pytest

pytest.register_assert_rewrite('support.rig')

from support.rig import rig, usb  # noqa: E402, F401

SOAKING = bool(os.environ.get('RFIDD_SOAK'))


@pytest.fixture
def scale():
    """Chooses between a count for every day and the one for `./dev soak`."""
    return lambda usual, full: full if SOAKING else usual


@pytest.fixture
def report(capsys):
    """Prints a soak's figures, and bounds the growth of its memory.

    A short run's says nothing, as AddressSanitizer keeps what was freed; its leak check serves.
    """
    def show(text, growth_kib, allowed_kib):
        with capsys.disabled() if SOAKING else contextlib.nullcontext():
            print(f'\n{text}')
        assert not SOAKING or growth_kib <= allowed_kib
    return show
