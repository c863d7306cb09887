"""The simulator's line, its faults on request, and its triggers."""
import fcntl
import os
import select
import struct
import termios
import time

import pytest

from support.programs import PATIENCE
from support.serial_host import Host, frame

UID = "311E4572"
OTHER = "21A5B473"
REQUEST, FOUND = frame("58"), frame("00" + UID, 0xFF)
OK, FAIL = frame("00", 0xFF), frame("01", 0xFF)
WRITE = frame("5B 04 11223344")
TIOCGEXCL = 0x80045440


@pytest.fixture
def selected(start):
    sim, host = start("lf1s", reply_station="ff")
    sim.place("hitag-s", UID)
    host.exchange(frame("59" + UID), frame("00 CA0000AA", 0xFF))
    return sim, host


def written(sim):
    return sim.peek("hitag-s", UID, 4).hex() == "11223344"


def test_bytes_take_their_time_in_both_directions(start):
    _, host = start("lf1s", speed=1, version=100 * "v")
    began = time.monotonic()
    host.exchange(bytes(100) + frame("51"), frame(b"\0" + 100 * b"v", 0xFF))
    assert time.monotonic() - began >= 212 * 10 / 9600


@pytest.mark.parametrize("baud", [2400, 115200])
@pytest.mark.parametrize("choice", ["garbage", "nothing", "works"])
def test_wrong_speed(start, choice, baud):
    sim, host = start("lf1s", wrong_speed=choice)
    host.configure(baud)
    host.write(REQUEST)
    sim.send(FOUND)
    sim.wait_stats(lambda stats: stats["bytes_sent"] >= len(FOUND) and not stats["bytes_waiting"])
    time.sleep(0.01)
    assert sim.stats()["commands"] == (choice == "works")
    host.configure(9600)
    heard = host.rest()
    assert (bool(heard), FOUND in heard) == (choice != "nothing", choice == "works")


def test_adapter_may_echo(start):
    _, host = start("lf1s", echo=True)
    host.exchange(REQUEST, REQUEST + FAIL)


def test_bridge_hands_bytes_over_in_batches(start):
    sim, host = start("lf1s", speed=1, latency_ms=100)
    sim.send(bytes(200))
    sizes = []
    while sum(sizes) < 200:
        assert select.select([host.fd], [], [], PATIENCE)[0]
        sizes.append(len(os.read(host.fd, 200)))
    # 96 bytes take 100 ms.
    assert len(sizes) <= 4 and all(size >= 95 for size in sizes[1:-1])


def test_port_that_still_echoes_stops_a_tagtracer(start):
    sim, host = start("tagtracer")
    sim.unplug()
    with open(sim.plug(), "rb", opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)):
        sim.trace()
        sim.place("hitag2", UID)
        assert sim.wait_event("command wake")


@pytest.mark.parametrize("stale", [False, True])
def test_bytes_sent_to_a_closed_port(start, stale):
    sim, host = start("lf1s", stale_bytes=stale)
    sim.send("01")
    sim.wait_stats(lambda stats: stats["bytes_sent"] == 1)
    host.close()
    sim.send("02")
    sim.wait_stats(lambda stats: stats["bytes_sent"] == 2 and not stats["open"])
    host = Host(sim)
    assert host.rest() == (b"\1\2" if stale else b"")
    host.close()


def test_last_close_ends_exclusive_use(start):
    sim, host = start("lf1s")
    others = [Host(sim) for _ in range(3)]
    fcntl.ioctl(host.fd, termios.TIOCEXCL)
    for other in others:
        other.close()
    assert (sim.stats()["opens"], sim.stats()["open"]) == (4, True)
    host.close()
    assert not sim.stats()["open"]
    host = Host(sim)
    assert struct.unpack("i", fcntl.ioctl(host.fd, TIOCGEXCL, bytes(4))) == (0,)
    host.close()


def test_simulator_is_not_among_the_holders_of_its_port(start):
    sim, _ = start("lf1s")
    fds = f"/proc/{sim.process.pid}/fd"
    assert sim.device not in [os.readlink(f"{fds}/{fd}") for fd in os.listdir(fds)]


def test_missing_cts_holds_bytes_until_flow_control_is_dropped(start):
    sim, host = start("lf1s")
    sim.fault("no-cts")
    host.configure(crtscts=True)
    host.write(REQUEST)
    assert host.rest() == b""
    host.configure(crtscts=False)
    host.expect(FAIL)


@pytest.mark.parametrize("fault, reply, stored", [
    ("drop", b"", True),
    ("ignore", b"", False),
    ("miss", FAIL, False),
    ("lost-write", OK, False),
    ("torn-write", FAIL, True),
    ("bad-checksum", bytes.fromhex("AA FF 01 00 F8 BB"), True),
    ("damage", bytes.fromhex("AA FF 01 01 FE BB"), True),
])
def test_fault_strikes_as_often_as_asked(selected, fault, reply, stored):
    sim, host = selected
    sim.fault(fault, 2)
    host.write(2 * WRITE)
    assert (host.rest(), written(sim)) == (2 * reply, stored)
    host.exchange(WRITE, OK)
    assert written(sim)


def test_torn_block_is_half_written(selected):
    sim, host = selected
    sim.fault("torn-write")
    host.exchange(frame(b"\x78\x02" + 16 * b"\x55"), FAIL)
    assert sim.peek("hitag-s", UID, 8, 4) == 8 * b"\x55" + bytes(8)


def test_garbled_write_is_refused_and_leaves_neither_old_nor_new_data(selected):
    sim, host = selected
    sim.fault("garbled-write")
    host.exchange(WRITE, FAIL)
    assert sim.peek("hitag-s", UID, 4) == bytes.fromhex("1122CCBB")
    host.exchange(WRITE, OK)
    assert written(sim)


def test_weak_page_fails_only_reads_of_that_page(selected):
    sim, host = selected
    zeros = frame("00 00000000", 0xFF)
    sim.fault("weak-page", 2, 5)
    for page, reply in (5, FAIL), (4, zeros), (5, FAIL), (5, zeros):
        host.exchange(frame(f"5A {page:02X}"), reply)


@pytest.mark.parametrize("bit, page, data", [(None, 5, "11223344"), (23, 4, "91223344")])
def test_flip_changes_one_bit_of_the_next_write_command(start, bit, page, data):
    sim, host = start("rwd-qt")
    sim.place("hitag-s", UID)
    sim.fault("flip", 1, bit)
    host.exchange("52 04", "D6 00000000")
    host.exchange("57 04 11223344", "D6")
    assert sim.peek("hitag-s", UID, page) == bytes.fromhex(data)
    host.exchange("57 06 11223344", "D6")
    assert sim.peek("hitag-s", UID, 6) == bytes.fromhex("11223344")


def test_slow_command_delays_only_its_own_reply(start):
    sim, host = start("lf1s", speed=1, reply_station="ff", slow_command="beep:60000")
    host.exchange(REQUEST, FAIL)
    sim.set("slow-command", "hitag-s-request:200")
    began = time.monotonic()
    host.exchange(REQUEST, FAIL)
    assert time.monotonic() - began >= 0.2


def test_silence_lasts_until_cleared(selected):
    sim, host = selected
    sim.fault("silence")
    host.write(WRITE)
    assert host.rest() == b"" and not written(sim)
    sim.command("fault clear")
    host.exchange(WRITE, OK)


def test_late_reply_comes_before_the_next(selected):
    sim, host = selected
    sim.fault("late", 1, 10000)
    began = time.monotonic()
    host.exchange(WRITE + REQUEST, OK + FOUND)
    assert time.monotonic() - began >= 0.1


def test_noise(selected):
    sim, host = selected
    sim.noise(40)
    assert len(set(host.read(40))) > 10
    sim.fault("noise", 1, 5)
    host.write(REQUEST)
    assert host.rest()[5:] == FOUND


def test_damaged_hex_digit_is_still_one(start):
    sim, host = start("parallax")
    sim.fault("damage", 1, -2)
    sim.place("em4100", "000000000F")
    host.expect(b"\n000000000D\r\n000000000F\r")


@pytest.mark.parametrize("moment, reply, stored", [("before", FAIL, False), ("after", OK, True)])
def test_trigger_swaps_the_tag_at_the_nth_write(selected, moment, reply, stored):
    sim, host = selected
    trigger = getattr(sim, moment)(2, f"place hitag-s {OTHER}", only="write")
    host.exchange(frame("5B 05 00000000") + frame("5A 00"), OK + FOUND)
    assert not sim.fired(trigger)
    host.exchange(WRITE, reply)
    sim.wait_trigger(trigger)
    assert written(sim) == stored and sim.tag_stats("hitag-s", OTHER)["writes"] == 0
    host.exchange(REQUEST, frame("00" + OTHER, 0xFF))


@pytest.mark.parametrize("moment, stored", [("before", False), ("after", True)])
def test_trigger_unplugs_before_the_reply_leaves(selected, moment, stored):
    sim, host = selected
    trigger = getattr(sim, moment)(1, "unplug")
    host.send(WRITE)
    sim.wait_trigger(trigger)
    assert select.select([host.fd], [], [], PATIENCE)[0] and os.read(host.fd, 1) == b""
    assert written(sim) == stored


def test_trigger_can_skip_polls_and_arrange_a_fault(start):
    sim, host = start("rwd-qt")
    sim.before(2, "fault silence", exclude=["poll", "message"])
    sim.before(9, "unplug")
    for request in "52 00", "50 14 01", "53":
        host.exchange(request, "C0")
    host.write("50 15 02")
    assert host.rest() == b"" and sim.eeprom(20, 2) == b"\x01\xFF"
    assert (sim.cancel(), sim.cancel()) == (1, 0)


def test_replug_keeps_link_eeprom_and_tag_on_a_new_device(start):
    sim, host = start("rwd-qt")
    sim.place("hitag2", UID)
    host.exchange("76 01", "C0")
    host.close()
    first = sim.device
    sim.unplug()
    assert not os.path.lexists(sim.link)
    assert sim.plug() == os.readlink(sim.link) != first
    host = Host(sim, crtscts=True)
    host.exchange("52 00", "D6" + UID)
    host.close()


def test_trace_names_commands_and_replies(start):
    sim, host = start("lf1s")
    sim.trace()
    host.exchange(REQUEST, FAIL)
    host.close()
    sim.wait_event("close")
    assert sim.events[-3:] == ["command hitag-s-request poll AA00015859BB", "reply AAFF0101FFBB",
                               "close"]
    assert sim.stats()["command_counts"] == {"hitag-s-request": 1}
