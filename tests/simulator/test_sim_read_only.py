"""The simulated readers that take no commands, against their published frames."""
import time

import pytest

PUBLISHED = [
    ("rdm6300", "3C00CE754C", b"\x023C00CE754CCB\x03", True),
    ("rdm630", "120057A8B3", b"\x02120057A8B35E\x03", False),
    ("id12", "0500207B32", b"\x020500207B326C\r\n\x03", False),
    ("parallax", "3501D5CBEE", b"\n3501D5CBEE\r", True),
    ("7941e", "2E00B6D7B5", bytes.fromhex("02 0A 02 2E 00 B6 D7 B5 F2 03"), False),
    ("em18", "4500C5D1E9", b"4500C5D1E9B8", False),
    ("rf125", "0114AE3BBC", b"\x020114AE3BBC\x3C\x03", False),
]
WL134 = b"\x02171A9253A34830010000000000\x07\xF8"


@pytest.mark.parametrize("driver, tag_id, published, repeats", PUBLISHED)
def test_published_frame_is_sent_for_each_presentation(start, driver, tag_id, published, repeats):
    sim, host = start(driver)
    sim.place("hitag-s", "311E4572")
    host.write(b"z")
    assert host.rest() == b""
    for _ in range(2):
        sim.place("em4100", tag_id)
        host.expect(published)
        more = host.rest()
        assert more == published * (len(more) // len(published))
        assert bool(more) == repeats


@pytest.mark.parametrize("driver, settings, tag, published", [
    ("text", {"layout": "olimex"}, ("em4100", "020047C8C3"), b"\r\n-020047C8C3\r\n>"),
    ("text", {"layout": "stx"}, ("em4100", "50008C0891"), b"\x0250008C0891\r\n\x03"),
    ("text", {"layout": "space"}, ("em4100", "080091748B"), b"080091748B "),
    ("text", {"layout": "cr"}, ("fdx-b", "F9C0000003F0"), b"999_000000001008\r"),
    ("wl134", {}, ("fdx-b", "E13A3529A171"), WL134 + b"\x03"),
    ("wl134", {"hdx": True}, ("fdx-b", "E13A3529A171"), WL134 + b"\x07"),
])
def test_settings_choose_among_the_published_frames(start, driver, settings, tag, published):
    sim, host = start(driver, **settings)
    sim.place(*tag)
    assert host.rest() == published


def test_ironlogic_says_when_the_card_leaves(start):
    sim, host = start("ironlogic")
    sim.place("em4100", "170009593F")
    assert host.rest() == b"Em-Marine[1700] 009,22847\r\n"
    sim.remove()
    assert host.rest() == b"No card\r\n"


def test_repeat_rate_is_a_setting(start):
    sim, host = start("rdm630", speed=1, repeat_ms=100)
    began = time.monotonic()
    sim.place("em4100", "120057A8B3")
    host.expect(3 * b"\x02120057A8B35E\x03")
    assert time.monotonic() - began >= 0.2


def test_missed_read_only_delays_the_announcement(start):
    sim, host = start("rdm630")
    sim.fault("miss", 3)
    sim.place("em4100", "120057A8B3")
    assert host.rest() == b"\x02120057A8B35E\x03"


def test_checksums_can_always_be_wrong(start):
    sim, host = start("rdm6300")
    sim.fault("bad-checksum", True)
    sim.place("em4100", "02004DB005")
    host.expect(2 * b"\x0202004DB005FC\x03")
