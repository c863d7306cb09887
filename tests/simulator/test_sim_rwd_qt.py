"""The simulated RWD QT: its commands, its EEPROM and its CTS window."""
import time

import pytest

from support.serial_host import Host

UID = "311E4572"
EM4100 = "01026F6C3A"
MCRF200 = "802A0102030405060708090A0B0C0D0E"
COPYRIGHT = " (SEC_COM V1.00) 25/05/20) Copyright IB Technology (Eccel Technology Ltd)"
FACTORY = bytes.fromhex("60 55 00 00 00000000 4D494B52 00 AA4854 01 02 0000") + 236 * b"\xFF"


def banner(host):
    host.send(b"z")
    return host.read_until(b"\0")[:-1].decode()


def put_to_sleep(sim):
    """The next window is then 8 simulated seconds away."""
    sim.preset(0, "B0")
    sim.restart()


def test_banner_follows_the_reader_type(start):
    sim, host = start("rwd-qt")
    assert banner(host) == "b IDE RWD H1" + COPYRIGHT
    banners = {"01": "a IDE RWD H2", "03": "c IDE RD H400X/MC200", "00": "b IDE RWD H1"}
    for code, text in banners.items():
        host.exchange("76" + code, "C0")
        assert banner(host) == text + COPYRIGHT
        assert sim.eeprom(17).hex() == code
    assert sim.stats()["eeprom_writes"] == 3


@pytest.mark.parametrize("settings, text", [
    ({"banner": "mtrw"}, "b IDE MTRW H1" + COPYRIGHT),
    ({"banner": "mtrw-lp"}, "b IDE MTRW H1 (MTRW_LP V1.00) 25/05/20"),
    ({"banner": "single"}, "b IDE RWD H1 (SECx V1.00) 25/05/20"),
    ({"version": " IDE X"}, "b IDE X"),
])
def test_banner_variants(start, settings, text):
    assert banner(start("rwd-qt", **settings)[1]) == text


@pytest.mark.parametrize("options, tag_type, tag_id", [
    ("0102", "hitag-s", UID), ("0102", "hitag1", UID), ("0101", "hitag2", UID),
    ("0103", "em4100", EM4100), ("0003", "mcrf200", MCRF200)])
def test_each_family_is_seen_only_in_its_mode(start, options, tag_type, tag_id):
    sim, host = start("rwd-qt")
    host.exchange("52 00", "C0")
    sim.place(tag_type, tag_id)
    for other in "0102", "0101", "0103", "0003":
        sim.preset(16, other)
        host.exchange("52 00", "D6" + tag_id if other == options else "C0")
        host.exchange("53", "D6" if other == options else "C0")
    assert sim.stats()["eeprom_writes"] == 0


def test_block_commands_run_to_the_end_of_the_block(start):
    sim, host = start("rwd-qt")
    sim.place("hitag1", UID)
    for page in range(32, 36):
        data = bytes([page]) * 4 * (36 - page)
        host.exchange(bytes([0x77, page]) + data, "D6")
        host.exchange(bytes([0x72, page]), b"\xD6" + data)
    assert sim.peek("hitag1", UID, 32, 5).hex() == "2020202021212121222222222323232300000000"
    host.exchange("57 E4 11223344", "D6")  # the top two bits of the page do not count
    host.exchange("52 24", "D6 11223344")


@pytest.mark.parametrize("ack", ["d2", "c0"])
def test_missing_or_locked_page_gives_no_data(start, ack):
    sim, host = start("rwd-qt", failed_page=ack)
    sim.place("hitag-s", UID, pages=8)
    host.exchange("52 08", ack)
    host.exchange("57 00 00000000", ack)
    assert host.rest() == b""


@pytest.mark.parametrize("tag_type, settings, seen, written", [
    ("hitag-s", {}, "AA0000CA", "AA8000CA"),
    ("hitag-s", {"hitag_s_order": "air"}, "CA0000AA", "CA0080AA"),
    ("hitag1", {}, "FF77AA00", "F777AA00"),
    ("hitag1", {"hitag1_order": "reversed"}, "00AA77FF", "00AA77F7"),
])
def test_byte_order_of_page_1(start, tag_type, settings, seen, written):
    sim, host = start("rwd-qt", **settings)
    sim.place(tag_type, UID)
    host.exchange("52 01", "D6" + seen)
    host.exchange("57 01" + written, "D6")
    assert sim.peek(tag_type, UID, 1).hex() == ("f777aa00" if tag_type == "hitag1" else "ca0080aa")


def test_hitag2_passwords_come_from_the_eeprom(start):
    sim, host = start("rwd-qt")
    sim.preset(17, "01")
    sim.place("hitag2", UID)
    host.exchange("57 01 4D494B00", "D6")
    host.exchange("52 04", "C0")
    host.exchange("50 0B 00", "C0")
    host.exchange("57 03 06AA4800", "D6")
    host.exchange("52 04", "C4")
    host.exchange("50 0F 00", "C0")
    host.exchange("52 0B", "D6 06AA4800")


def test_hitag2_may_be_held_to_the_manuals_configurations(start):
    sim, host = start("rwd-qt", hitag2_strict=True)
    sim.preset(17, "01")
    sim.place("hitag2", UID)
    for config, ack in ("06", "D6"), ("46", "D6"), ("26", "C4"):
        sim.poke("hitag2", UID, 3, config + "AA4854")
        host.exchange("53", ack)


def test_allow_list_decides_access_and_the_relay(start):
    sim, host = start("rwd-qt")
    sim.place("hitag-s", UID)
    assert sim.stats()["relay"]
    sim.preset(20, "026F6C3A")
    host.exchange("52 00", "C4")
    host.exchange("57 04 11111111", "C4")
    assert not sim.stats()["relay"] and sim.stats()["tag_writes"] == 0
    sim.preset(28, UID)  # beyond the terminator
    host.exchange("53", "C4")
    sim.preset(24, "00000000")
    host.exchange("53", "D6")
    assert sim.stats()["allow_list"] == ["026F6C3A", "00000000", UID]
    sim.preset(17, "03")
    sim.place("em4100", EM4100)
    host.exchange("52 00", "D6" + EM4100)


def test_full_allow_list_ends_with_the_eeprom(start):
    sim, host = start("rwd-qt")
    sim.preset(20, bytes(232) + bytes.fromhex(UID))
    sim.place("hitag-s", UID)
    host.exchange("53", "D6")
    assert len(sim.stats()["allow_list"]) == 59


@pytest.mark.parametrize("mark, opened", [(3, 1), (4, 0)])
def test_a_moment_with_an_empty_list_is_counted(start, mark, opened):
    sim, host = start("rwd-qt", empty_mark=mark)
    sim.preset(20, "FFFF0001")
    host.exchange("50 16 FF", "C0")
    assert sim.stats()["open_to_all"] == bool(opened)
    host.exchange("50 16 00", "C0")
    assert (sim.stats()["open_to_all"], sim.stats()["opened_to_all"]) == (False, opened)


def test_encryption_depends_on_seed_and_tag_and_spares_the_first_block(start):
    sim, host = start("rwd-qt")
    host.exchange("50 03 01", "C0")
    stored = {"11223344"}
    for uid, seed in (UID, "00"), (UID, "01"), ("21A5B473", "01"):
        sim.place("hitag-s", uid)
        host.exchange("50 07" + seed, "C0")
        for page in "03", "04":
            host.exchange(f"57 {page} 11223344", "D6")
            host.exchange(f"52 {page}", "D6 11223344")
        assert sim.peek("hitag-s", uid, 3).hex() == "11223344"
        stored.add(sim.peek("hitag-s", uid, 4).hex())
    assert len(stored) == 4


def test_factory_reset_needs_its_key_and_has_no_reply(start):
    sim, host = start("rwd-qt")
    assert sim.eeprom() == FACTORY
    sim.preset(17, "01 0000 11223344")
    host.write("46 55 AB")
    assert host.rest() == b"" and sim.eeprom(17) == b"\x01"
    host.write("46 55 AA")
    assert host.rest() == b"" and sim.eeprom() == FACTORY
    assert (sim.stats()["mode"], sim.stats()["opened_to_all"]) == ("b", 1)


@pytest.mark.parametrize("choice, field, mode", [
    ("at-once", False, "a"), ("power-up", True, "a"), ("power-up-all", True, "b")])
def test_when_the_eeprom_takes_effect(start, choice, field, mode):
    sim, host = start("rwd-qt", eeprom_config=choice)
    sim.place("hitag2", UID)
    host.exchange("50 01 00", "C0")
    host.exchange("76 01", "C0")
    assert (sim.stats()["field"], sim.stats()["mode"]) == (field, mode)
    sim.restart()
    assert (sim.stats()["field"], sim.stats()["mode"]) == (False, "a")
    host.exchange("53", "C0")


@pytest.mark.parametrize("settings, without, with_tag, eeprom", [
    ({"relay_bit": "off"}, "C0", "C6", "C0"),
    ({"relay_bit": "on"}, "D0", "D6", "C0"),
    ({"bit0": True}, "C1", "D7", "C0"),
    ({"eeprom_ack": "status"}, "C0", "D6", "D6"),
])
def test_acknowledge_variants(start, settings, without, with_tag, eeprom):
    sim, host = start("rwd-qt", **settings)
    host.exchange("53", without)
    sim.place("hitag-s", UID)
    host.exchange("52 00", with_tag + UID)
    host.exchange("50 00 60", eeprom)


def test_error_flags(start):
    sim, host = start("rwd-qt")
    sim.place("hitag-s", UID)
    sim.fault("eeprom-error")
    host.exchange("76 01", "C1")
    sim.fault("rs232-error")
    host.exchange("57 04 11111111", "C8")
    host.exchange("57 04 11", "C8")
    sim.fault("antenna")
    host.exchange("52 00", "E0")
    assert sim.eeprom() == FACTORY and sim.stats()["tag_writes"] == 0


@pytest.mark.parametrize("choice, reply", [("ignore", "C0"), ("error", "C8 C8 C8 C8 C0 C8 C8 C8")])
def test_lf1s_version_requests_program_the_eeprom(start, choice, reply):
    sim, host = start("rwd-qt", unknown_command=choice)
    host.exchange("AA 00 01 51 50 BB AA 00 01 51", reply)
    assert sim.eeprom(0xBB) == b"\xAA" and sim.stats()["eeprom_writes"] == 1


def test_without_crtscts_bytes_outside_the_window_are_lost(start):
    sim, host = start("rwd-qt", speed=1, window_ms=60000)
    host.configure(crtscts=False)
    put_to_sleep(sim)
    host.write("52 00")
    assert sim.wait_stats(lambda stats: stats["bytes_lost"] == 2)["commands"] == 0
    sim.preset(0, "00")
    sim.restart()
    sim.wait_stats(lambda stats: stats["cts"])
    host.exchange("53", "C0")


@pytest.mark.parametrize("crtscts, choice, held", [
    (True, "host", True), (False, "on", True), (True, "off", False)])
def test_bridge_holds_bytes_until_the_window(start, crtscts, choice, held):
    sim, host = start("rwd-qt", speed=1, flow_control=choice)
    host.configure(crtscts=crtscts)
    put_to_sleep(sim)
    host.write("53")
    sim.wait_stats(lambda stats: stats["bytes_waiting" if held else "bytes_lost"] == 1)
    sim.set("speed", 1000)
    assert host.rest(20) == (b"\xC0" if held else b"")


def test_closing_the_port_drops_held_bytes(start):
    sim, host = start("rwd-qt")
    sim.fault("no-cts")
    host.write("50 00 00")
    host.close()
    host = Host(sim, crtscts=True)
    sim.fault("no-cts", False)
    assert host.rest() == b"" and sim.eeprom() == FACTORY
    host.close()


def test_command_that_timed_out_goes_out_later(start):
    sim, host = start("rwd-qt")
    sim.fault("no-cts")
    host.write("50 00 00")
    assert host.rest() == b""
    sim.fault("no-cts", False)
    host.expect("C0")
    assert sim.eeprom(0) == b"\0"


@pytest.mark.parametrize("settings, replies, waiting", [
    ({}, 2, 0), ({"skip_delay": False}, 1, 1), ({"reply_after_delay": True}, 0, 1)])
def test_where_the_polling_delay_falls(start, settings, replies, waiting):
    sim, host = start("rwd-qt", speed=1, window_ms=60000, **settings)
    sim.wait_stats(lambda stats: stats["cts"])
    sim.preset(0, "B0")
    host.write("53 53")
    host.expect(replies * "C0")
    time.sleep(0.1)
    stats = sim.stats()
    assert (stats["bytes_sent"], stats["bytes_waiting"]) == (replies, waiting)


@pytest.mark.parametrize("cuts, reply", [(True, "D2"), (False, "D6")])
def test_sleep_may_cut_the_field_so_that_a_new_lock_applies(start, cuts, reply):
    sim, host = start("rwd-qt", tag_config="power-up", hitag_s_order="air", sleep_cuts_field=cuts)
    sim.place("hitag-s", UID)
    host.exchange("57 01 CA0080AA", "D6")
    assert host.rest() == b""
    host.exchange("57 04 11223344", reply)
