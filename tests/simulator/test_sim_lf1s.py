"""The simulated OEM-LF1S, and the Hitag S and Hitag 1 chips behind it."""
import time

import pytest

from support.serial_host import frame

UID = "311E4572"
OTHER = "348068A5"
BLOCK = "01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10"

# Every example of the manual. The third item is what must be sent first.
SELECT_S = "AA 00 05 59 31 1E 45 72 44 BB", "AA FF 05 00 CA 00 00 AA 9A BB"
SELECT_1 = "AA 00 05 71 31 1E 45 72 6C BB", "AA 00 05 00 CA 00 00 AA 65 BB"
EXAMPLES = {
    "version": ("AA 00 01 51 50 BB", "AA FF 07 00 48 69 74 61 67 53 F8 BB", None),
    "beep": ("AA 00 02 52 64 34 BB", "AA FF 01 00 FE BB", None),
    "led": ("AA 00 03 53 00 64 34 BB", "AA FF 01 00 FE BB", None),
    "antenna": ("AA 00 02 54 00 56 BB", "AA FF 01 00 FE BB", None),
    "em4100-id": ("AA 00 01 57 56 BB", "AA 00 06 00 01 0F C3 4E 30 B5 BB", None),
    "hitag-s-request": ("AA 00 01 58 59 BB", "AA FF 05 00 31 1E 45 72 E2 BB", None),
    "hitag-s-select": (*SELECT_S, None),
    "hitag-s-quiet": ("AA 00 01 5C 5D BB", "AA FF 01 00 FE BB", SELECT_S),
    "hitag-s-read-page": ("AA 00 02 5A 00 58 BB", "AA FF 05 00 31 1E 45 72 E2 BB", SELECT_S),
    "hitag-s-write-page": ("AA 00 06 5B 3F 00 01 02 03 62 BB", "AA FF 01 00 FE BB", SELECT_S),
    "hitag-s-lock": ("AA 00 02 60 01 63 BB", "AA FF 01 00 FE BB", SELECT_S),
    "hitag1-request": ("AA 00 01 70 71 BB", "AA 00 05 00 31 1E 45 72 1D BB", None),
    "hitag1-select": (*SELECT_1, None),
    "hitag1-halt": ("AA 00 01 72 73 BB", "AA 00 01 00 01 BB", SELECT_1),
    "hitag1-read-page": ("AA 00 02 75 00 77 BB", "AA 00 05 00 31 1E 45 72 1D BB", SELECT_1),
    "hitag1-read-block": ("AA 00 02 76 06 72 BB", f"AA 00 11 00 {BLOCK} 01 BB", SELECT_1),
    "hitag1-write-page": ("AA 00 06 77 06 AA BB CC DD 77 BB", "AA 00 01 00 01 BB", SELECT_1),
    "hitag1-write-block": (f"AA 00 12 78 06 {BLOCK} 7C BB", "AA 00 01 00 01 BB", SELECT_1),
}


def ask(host, body, station=0):
    """The data of a good reply as hex, or None for FAIL."""
    host.send(frame(body, station))
    head = host.read(3)
    tail = host.read(head[2] + 2)
    assert head + tail == frame(tail[:-2], head[1])
    assert tail[0] in (0, 1)
    return None if tail[0] else tail[1:-2].hex().upper()


def select(sim, host, tag_type="hitag-s", **options):
    sim.place(tag_type, UID, **options)
    assert ask(host, ("59" if tag_type == "hitag-s" else "71") + UID)


@pytest.mark.parametrize("name", EXAMPLES)
def test_manual_example_is_reproduced(start, name):
    request, reply, first = EXAMPLES[name]
    sim, host = start("lf1s")
    sim.place("em4100", "010FC34E30")
    sim.place("hitag-s", UID, add=True)
    sim.poke("hitag-s", UID, 24, BLOCK)
    sim.trace()
    if first:
        host.exchange(*first)
    host.exchange(request, reply)
    assert sim.host_commands()[-1].name == name


def test_writes_reach_the_addressed_pages(start):
    sim, host = start("lf1s")
    select(sim, host)
    expected = bytearray(sim.peek("hitag-s", UID))
    assert ask(host, "5B 3F 00010203") == ask(host, "77 06 AABBCCDD") == ""
    assert ask(host, "78 06" + BLOCK) == ""
    expected[252:], expected[24:28] = b"\0\1\2\3", b"\xAA\xBB\xCC\xDD"
    expected[96:112] = bytes.fromhex(BLOCK)
    assert sim.peek("hitag-s", UID) == expected
    assert sim.stats()["tag_writes"] == 6
    assert sim.tag_stats("hitag-s", UID)["write_attempts"] == 3


def test_failure_has_the_manuals_status(start):
    _, host = start("lf1s")
    host.exchange("AA 00 01 58 59 BB", "AA FF 01 01 FF BB")
    assert [ask(host, body) for body in ("99", "5200 00", "53 02 10")] == [None] * 3


def test_memory_needs_a_selection_that_leaving_the_field_ends(start):
    sim, host = start("lf1s")
    sim.place("hitag-s", UID)
    assert ask(host, "5A 04") is None
    assert ask(host, "59" + OTHER) is None
    select(sim, host)
    assert ask(host, "5B 04 11223344") == ""
    sim.remove()
    sim.place("hitag-s", UID)
    assert ask(host, "5A 04") is None
    select(sim, host)
    assert ask(host, "5A 04") == "11223344"


def test_halted_tag_returns_when_the_antenna_was_off(start):
    sim, host = start("lf1s")
    select(sim, host)
    assert ask(host, "5C") == ""
    assert ask(host, "58") is None
    ask(host, "54 00")
    assert ask(host, "58") is None and not sim.stats()["antenna"]
    ask(host, "54 01")
    assert ask(host, "58") == UID


@pytest.mark.parametrize("pages, config", [(1, "C80000AA"), (8, "C90000AA"), (64, "CA0000AA")])
def test_hitag_s_has_its_size(start, pages, config):
    sim, host = start("lf1s")
    sim.place("hitag-s", UID, pages=pages)
    assert ask(host, "59" + UID) == config
    assert ask(host, f"5A {pages - 1:02X}")
    assert ask(host, f"5A {pages:02X}") is None
    assert ask(host, "5B 00 00000000") is None


def test_small_hitag_s_leaves_the_factory_like_a_real_one(start):
    sim, _ = start("lf1s")
    assert sim.peek("hitag-s", "21A5B473", pages=8) == bytes.fromhex(
        "21A5B473 C90000AA 48544F4E 4D494B52 00000000 00000000 00000000 575F4F4B")


def test_each_lock_group_covers_its_pages_and_no_others(start):
    sim, host = start("lf1s", speed=1000)
    groups = {2: (2, 3, "CA0100AA"), 3: (4, 5, "CA0080AA"), 4: (6, 7, "CA0040AA"),
              5: (8, 11, "CA0020AA"), 6: (12, 15, "CA0010AA"), 7: (16, 23, "CA0008AA"),
              8: (24, 31, "CA0004AA"), 9: (32, 47, "CA0002AA"), 10: (48, 63, "CA0001AA")}
    select(sim, host)
    for group, (first, last, config) in groups.items():
        sim.poke("hitag-s", UID, 1, "CA0000AA")
        assert ask(host, f"60 {group:02X}") == ""
        assert ask(host, "5A 01") == config
        locked = [page for page in range(2, 64) if ask(host, f"5B {page:02X} 00000000") is None]
        assert locked == list(range(first, last + 1))
    assert ask(host, "60 00") is None and ask(host, "60 0B") is None


@pytest.mark.parametrize("frozen_bits, answer, config",
                         [("keep", "", "CA0281AA"), ("refuse", None, "CA0280AA")])
def test_lcon_freezes_con1_and_makes_con2_one_way(start, frozen_bits, answer, config):
    sim, host = start("lf1s", frozen_bits=frozen_bits)
    select(sim, host)
    assert ask(host, "60 03") == ask(host, "60 01") == ""
    assert ask(host, "5B 01 C90001AA") == answer
    assert ask(host, "5A 01") == config


@pytest.mark.parametrize("config", ["CA8000AA", "CA0400AA"])
@pytest.mark.parametrize("locked_out, answers", [
    ("invisible", [False, False]), ("id-only", [True, False]), ("readable", [True, True])])
def test_hitag_s_in_another_mode_locks_the_reader_out(start, config, locked_out, answers):
    sim, host = start("lf1s", locked_out=locked_out)
    select(sim, host)
    assert ask(host, "5B 01" + config) == ""
    assert [bool(ask(host, "58")), bool(ask(host, "59" + UID))] == answers


def test_configuration_can_wait_for_the_next_power_up(start):
    sim, host = start("lf1s", tag_config="power-up")
    select(sim, host)
    assert ask(host, "60 03") == ask(host, "5B 04 11111111") == ""
    select(sim, host)
    assert ask(host, "5B 04 22222222") is None


@pytest.mark.parametrize("writes, reply, locks", [(True, "", "C0"), (False, None, "80")])
def test_page_1_may_change_only_by_the_lock_command(start, writes, reply, locks):
    sim, host = start("lf1s", writes_page_1=writes)
    select(sim, host)
    assert ask(host, "5B 01 CA0040AA") == reply
    assert ask(host, "60 03") == ""
    assert ask(host, "5A 01") == f"CA00{locks}AA"


def test_hitag1_keeps_its_secret_pages(start):
    sim, host = start("lf1s")
    select(sim, host, "hitag1")

    def readable():
        return [page for page in range(65) if ask(host, f"75 {page:02X}")]

    assert readable() == [0, 1, *range(16, 64)]
    assert ask(host, "77 06 00000000") is None and ask(host, "76 00") is None
    assert ask(host, "77 01 FF76AA00") == ""
    assert readable() == [0, 1, *range(32, 64)]


@pytest.mark.parametrize("locks, config", [("permanent", "F777AA00"), ("reversible", "FF77AA00")])
def test_a_zero_locks_a_hitag1(start, locks, config):
    sim, host = start("lf1s", hitag1_locks=locks)
    select(sim, host, "hitag1")
    assert ask(host, "77 01 F777AA00") == ""
    assert [ask(host, f"78 {block:02X} {BLOCK}") for block in (4, 5, 8)] == [None, "", ""]
    ask(host, "77 01 FF77AA00")
    assert ask(host, "75 01") == config
    assert ask(host, "77 01 F767AA00") == ""
    assert ask(host, "77 01 F777AA00") is None


@pytest.mark.parametrize("choice, asked, replies_as", [
    ("manual", 7, 7), ("ff", 7, 0xFF), ("00", 0, 0), ("own", 0, 7)])
def test_reply_station(start, choice, asked, replies_as):
    _, host = start("lf1s", stations=7, reply_station=choice)
    host.exchange(frame("58", asked), frame("01", replies_as))


def test_stations_have_their_own_tags_and_collide_when_all_are_asked(start):
    sim, host = start("lf1s", stations=[1, 2])
    sim.place("hitag-s", UID)
    sim.place("hitag-s", OTHER, station=2)
    assert [ask(host, "58", station) for station in (1, 2)] == [UID, OTHER]
    host.write(frame("58", 3))
    assert host.rest() == b""
    host.write(frame("58", 0))
    garble = host.rest()
    assert garble and bytes.fromhex(UID) not in garble and bytes.fromhex(OTHER) not in garble
    sim.remove(station=1)
    assert [ask(host, "58", station) for station in (1, 2)] == [None, OTHER]
    ask(host, "52 64", 2)
    ask(host, "53 01 0A", 2)
    stations = sim.stats()["stations"]
    assert (stations["1"]["beep_ms"], stations["2"]["beep_ms"]) == (0, 100)
    assert stations["2"]["led_ms"] == [0, 10]


def test_version_can_be_any_bytes(start):
    sim, host = start("lf1s")
    sim.set("version", r"sixteen bytes \377!")
    assert bytes.fromhex(ask(host, "51")) == b"sixteen bytes \xFF!"


@pytest.mark.parametrize("tag_type, body, setting", [
    ("hitag-s", "70", "s-answers-hitag1"), ("hitag1", "58", "hitag1-answers-s")])
def test_one_family_may_answer_the_others_request(start, tag_type, body, setting):
    sim, host = start("lf1s")
    sim.place(tag_type, UID)
    for on, answer in (True, UID), (False, None):
        sim.set(setting, on)
        assert ask(host, body) == answer


@pytest.mark.parametrize("choice, answers", [
    ("on", [UID, UID, None]), ("off", [None, None, UID]), ("second", [None, UID, None])])
def test_request_to_a_selected_tag(start, choice, answers):
    sim, host = start("lf1s", selected_answers=choice)
    select(sim, host)
    assert [ask(host, "58"), ask(host, "58"), ask(host, "5A 00")] == answers


def test_select_may_need_a_request(start):
    sim, host = start("lf1s", select_needs_request=True)
    sim.place("hitag-s", UID)
    assert [ask(host, body) for body in ("59" + UID, "58", "59" + UID)] == [None, UID, "CA0000AA"]


@pytest.mark.parametrize("choice, answers", [
    ("first", [UID, UID]), ("alternate", [UID, OTHER]), ("none", [None, None])])
def test_two_tags_in_the_field(start, choice, answers):
    sim, host = start("lf1s", collision=choice)
    sim.place("hitag-s", UID)
    sim.place("hitag-s", OTHER, add=True)
    assert [ask(host, "58"), ask(host, "58")] == answers
    sim.remove("hitag-s", UID)
    assert ask(host, "58") == OTHER


@pytest.mark.parametrize("choice, reply", [("ignore", b""), ("fail", frame("01", 0xFF))])
def test_bad_frame_is_not_executed(start, choice, reply):
    sim, host = start("lf1s", bad_frame=choice)
    host.write("AA 00 02 52 64 35 BB  AA 00 02 52 64 34 BA  AA 00 00 00 BB")
    assert host.rest() == 3 * reply
    assert sim.stats()["beep_ms"] == 0


@pytest.mark.parametrize("timeout, reply", [(50, b""), (0, frame("01", 0xFF))])
def test_pause_drops_half_a_frame(start, timeout, reply):
    _, host = start("lf1s", frame_timeout_ms=timeout)
    host.write("AA 00 01")
    assert host.rest() == b""
    host.write("58 59 BB")
    assert host.rest() == reply


@pytest.mark.parametrize("settings, body", [({"beep_blocks": True}, "52 64"),
                                            ({"tag_ms": 100}, "58")])
def test_reply_waits_for_the_work(start, settings, body):
    _, host = start("lf1s", speed=1, **settings)
    began = time.monotonic()
    ask(host, body)
    assert time.monotonic() - began >= 0.1
