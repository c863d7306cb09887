"""The fixtures of these tests."""
import pytest

pytest.register_assert_rewrite('support.rig')

from support.rig import rig, usb  # noqa: E402, F401
