"""What the log must not hold: secrets, and a flood."""
import re

import pytest

from support.bus import reader_path
from support.scene import present, section

PASSWORD, SEED, WRONG_PASSWORD = 'C0FFEE42', '5EED5EED', 'BAADF00D'
EM4X50, BADGE, LISTED = ('em4x50', '1A2B3C4D'), ('em4100', '01026F6C3A'), '04A1B2C3'


def holds(log, hex_digits):
    """In either case, with or without separators, and as the hex of the digits on the wire."""
    squeezed = re.sub('[ :]', '', log.upper())
    return hex_digits in squeezed or hex_digits.encode().hex().upper() in squeezed


@pytest.mark.parametrize('verbose', [False, True], ids=['plain', 'verbose'])
def test_log_has_no_password_and_ids_only_when_verbose(daemon, client, simulate, verbose):
    desk, gate = simulate('desk', 'tagtracer'), simulate('gate', 'rwd-qt')
    daemon.config.write_text(section('desk', desk) + section('gate', gate))
    daemon.start(verbose=verbose)
    tag = present(client, 'desk', desk, EM4X50)
    client.call(tag, 'SetPassword', PASSWORD, force=True, required=True)
    client.call(tag, 'Write', 4, bytes(4), password=PASSWORD)
    client.refused(tag, 'Write', 4, b'\1\2\3\4', password=WRONG_PASSWORD)
    present(client, 'desk', desk, BADGE)
    client.wait_reader('gate')
    client.call(reader_path('gate'), 'Configure', hitag2_password=PASSWORD, encryption_seed=SEED)
    client.call(reader_path('gate'), 'SetAllowList', [LISTED])
    daemon.stop()

    assert 'desk' in daemon.log
    assert [each for each in (PASSWORD, SEED, WRONG_PASSWORD) if holds(daemon.log, each)] == []
    if verbose:
        assert holds(daemon.log, BADGE[1])
    else:
        ids = EM4X50[1], BADGE[1], '0040856634', LISTED
        assert [each for each in ids if holds(daemon.log, each)] == []


def test_flapping_reader_cannot_flood_the_log(daemon, client, simulate):
    flapping, steady = simulate('flapping', 'rdm6300'), simulate('steady', 'rdm6300')
    daemon.config.write_text(section('flapping', flapping) + section('steady', steady))
    daemon.start(verbose=False)
    flaps = 60
    for _ in range(flaps):
        client.wait_reader('flapping', Name='flapping')
        flapping.unplug()
        client.wait_reader('flapping', Name=None)
        flapping.plug()
    assert 0 < daemon.log.count('flapping: ') < flaps / 2

    logged = daemon.log.count('steady: ')
    steady.unplug()
    client.wait_reader('steady', Name=None)
    daemon.stop()
    assert daemon.log.count('steady: ') > logged
