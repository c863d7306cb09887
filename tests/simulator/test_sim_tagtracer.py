"""The simulated TagTracer Multi, and the EM4x50 and Hitag 2 chips behind it."""
import time

import pytest

UID = "20210000"
OTHER = "04B1201B"


def line(host):
    return host.read_until(b"\r\n")[:-2].decode()


def ask(host, *commands):
    """The answers, with a space between them."""
    answers = []
    for command in commands:
        host.send(command.encode())
        answers.append(line(host))
    return " ".join(answers)


def stop_at_tag(host):
    line(host)
    host.send(b"z")
    host.read_until(b"S\r\n")


def reset(host):
    assert ask(host, "X") == "MULTITAG 0.12b"
    stop_at_tag(host)


@pytest.fixture
def session(start):
    """A reader in command mode that has seen the tag."""
    def begin(tag_type, tag_id=UID, **settings):
        sim, host = start("tagtracer", speed=50, **settings)
        sim.place(tag_type, tag_id)
        stop_at_tag(host)
        return sim, host
    return begin


@pytest.mark.parametrize("tag_type, tag_id, settings, text", [
    ("em4100", "01026F6C3A", {}, "U8040F6365C"),
    ("em4100", "01026F6C3A", {"mirror_em4100": False}, "U01026F6C3A"),
    ("em4x50", UID, {}, "T20210000"),
    ("hitag1", UID, {}, "h20210000"),
    ("hitag-s", UID, {}, "h20210000"),
    ("hitag2", UID, {}, "H20210000"),
])
def test_tag_is_streamed_until_it_leaves(start, tag_type, tag_id, settings, text):
    sim, host = start("tagtracer", **settings)
    assert host.rest() == b""
    sim.place(tag_type, tag_id)
    assert [line(host), line(host)] == [text, text]
    sim.remove()
    host.rest()
    assert host.rest() == b""


def test_manual_examples_are_reproduced(session):
    sim, host = session("em4x50")
    sim.poke("em4x50", UID, 2, "20210000")
    assert ask(host, "R02") == "T20210000"
    assert ask(host, "W10A1B2C3E4") == "WA1B2C3E4"
    assert ask(host, "L00000000", "W0042424242") == "L W00000000"
    assert ask(host, "W010307030A") == "W0307030A"
    assert ask(host, "W0200000100") == "W00000100"
    sim.set("version", "MULTITAG 0.12a")
    assert ask(host, "P", "V", "X") == "P MULTITAG 0.12a MULTITAG 0.12a"
    assert sim.peek("em4x50", UID, 0, 3).hex() == "424242420307030a00000100"


def test_commands_are_case_insensitive_and_may_end_in_a_newline(session):
    _, host = session("em4x50")
    assert ask(host, "w1fa1b2c3e4\r\n", "r1f\r\n", "v") == "WA1B2C3E4 TA1B2C3E4 MULTITAG 0.12b"


def test_first_character_only_ends_auto_mode(start):
    sim, host = start("tagtracer")
    assert ask(host, "C") == "S"
    assert sim.stats()["mode"] == "command"
    host.write(b"C")
    assert host.rest() == b""
    assert sim.stats()["mode"] == "auto"


def test_wake_character_may_also_run(start):
    sim, host = start("tagtracer", wake_runs=True)
    host.exchange(b"x", b"S\r\nMULTITAG 0.12b\r\n")
    assert sim.stats()["mode"] == "auto"


def test_tag_line_may_come_before_the_s(start):
    sim, host = start("tagtracer", line_before_s=True)
    sim.before(1, f"place em4x50 {UID}")
    host.exchange(b"z", b"T20210000\r\nS\r\n")


@pytest.mark.parametrize("choice, reply", [("prompt", b">?\r\n"), ("plain", b"?\r\n"),
                                           ("none", b"")])
def test_unknown_command_and_bad_digit(session, choice, reply):
    sim, host = session("em4x50", unknown_reply=choice)
    host.write(b"yW101122334z")
    assert host.rest() == 2 * reply
    assert sim.stats()["tag_writes"] == 0


def test_half_sent_write_is_completed_by_any_hex_digit(session):
    _, host = session("em4x50")
    host.write(b"W101122334")
    assert host.rest(5) == b""
    assert ask(host, "C") == "W1122334C"


def test_bare_letter_may_be_answered(session):
    _, host = session("em4100", "01026F6C3A", bare_letter="answered")
    assert ask(host, "r", "w", "0") == "U8040F6365C N >?"


@pytest.mark.parametrize("choice, answer", [("id", "U8040F6365C"), ("refuse", "N")])
def test_read_of_an_em4100(session, choice, answer):
    _, host = session("em4100", "01026F6C3A", em4100_read=choice)
    assert ask(host, "R00", "W0400000000", "L00000000") == answer + " N N"


def test_tag_must_have_been_seen_in_auto_mode(start):
    sim, host = start("tagtracer")
    assert ask(host, "z") == "S"
    sim.place("em4x50", UID)
    assert ask(host, "R20") == "N"


@pytest.mark.parametrize("choice, answer", [("answers", "T" + OTHER), ("silent", "N")])
def test_swapped_tag(session, choice, answer):
    sim, host = session("em4x50", swapped_tag=choice)
    sim.place("em4x50", OTHER)
    assert ask(host, "R20") == answer


def test_field_off_logs_out_until_the_next_command(session):
    sim, host = session("em4x50")
    assert ask(host, "L00000000") == "L" and sim.stats()["logged_in"]
    assert ask(host, "P") == "P"
    assert not sim.stats()["field"] and not sim.stats()["logged_in"]
    assert ask(host, "R20") == "T" + UID and sim.stats()["field"]


@pytest.mark.parametrize("outlives", [True, False])
def test_login_across_auto_mode(session, outlives):
    sim, host = session("em4x50", login_outlives_auto=outlives)
    ask(host, "L00000000")
    host.send(b"C")
    stop_at_tag(host)
    assert ask(host, "W0200000000") == ("W00000000" if outlives else "N")


@pytest.mark.parametrize("answer", ["N", "L"])
def test_wrong_password_opens_nothing(session, answer):
    _, host = session("em4x50", wrong_password=answer)
    assert ask(host, "L11111111", "W0000000000", "W0100000000") == answer + " N N"


def test_unreadable_word_may_echo_ten_digits(session):
    _, host = session("em4x50", write_echo=10)
    assert ask(host, "L00000000", "W0042424242", "W0300000000") == "L W0000000000 W00000000"
    assert ask(host, "R00", "L00000000", "L42424242") == "T00000000 N L"


def test_em4x50_protection_takes_effect_after_a_reset(session):
    _, host = session("em4x50")
    assert ask(host, "L00000000", "W010307050A", "W0511111111") == "L W0307050A W11111111"
    reset(host)
    assert ask(host, "R05", "W0422222222", "R04") == "T00000000 W00000000 T00000000"
    assert ask(host, "L00000000", "R04", "R05") == "L T22222222 T11111111"
    assert ask(host, "W0500000000", "W0A00000000", "W0B33333333") == "N N W33333333"
    assert ask(host, "W2000000000", "W2100000000", "R21", "R22") == "N N T00004150 N"


def test_em4x50_password_check_guards_every_write(session):
    _, host = session("em4x50", tag_config="at-once")
    assert ask(host, "L00000000", "W0200000100", "P") == "L W00000100 P"
    assert ask(host, "W0311111111", "L00000000", "W0311111111") == "N L W11111111"


@pytest.mark.parametrize("choice, answer", [("permanent", "N"), ("reversible", "W00000000")])
def test_protection_word_that_inhibits_itself(session, choice, answer):
    sim, host = session("em4x50", protection_lock=choice)
    sim.poke("em4x50", UID, 1, "00000105")
    assert ask(host, "L00000000", "W0100000000") == "L " + answer


@pytest.mark.parametrize("default_login, answer", [(False, "N"), (True, "H06AA4854")])
def test_hitag2_needs_a_login(session, default_login, answer):
    _, host = session("hitag2", default_login=default_login)
    assert ask(host, "R03") == answer
    assert ask(host, "L4D494B52", "R01", "R08") == "L H4D494B52 N"


@pytest.mark.parametrize("config, locked", [("86", [1, 2]), ("46", [3]), ("26", [4, 5]),
                                            ("16", [6, 7])])
def test_hitag2_lock_bits(session, config, locked):
    sim, host = session("hitag2")
    assert ask(host, "L4D494B52", f"W03{config}AA4854") == f"L W{config}AA4854"
    refused = [page for page in range(8)
               if ask(host, f"W{page:02X}" + sim.peek("hitag2", UID, page).hex()) == "N"]
    assert refused == [0, *locked]


def test_hitag2_password_lock_hides_page_1_for_good(session):
    _, host = session("hitag2")
    ask(host, "L4D494B52", "W03A6AA4854")
    assert ask(host, "W0306AA4854", "R01") == "W86AA4854 N"


def test_hitag2_in_crypto_mode_is_lost(session):
    _, host = session("hitag2")
    ask(host, "L4D494B52", "W030EAA4854", "X")
    assert host.rest() == b""


def test_hitag1_has_no_login(session):
    _, host = session("hitag1")
    assert ask(host, "L00000000", "R02", "W2011223344", "R20") == "N N W11223344 h11223344"


def test_slow_type_slows_the_repeats_of_that_type_only(start):
    sim, host = start("tagtracer", speed=1, slow_type="em4x50:60000")
    sim.place("hitag2", UID)
    assert line(host) == line(host) == "H" + UID
    sim.remove()
    sim.set("slow-type", "hitag1:500")
    began = time.monotonic()
    sim.place("hitag1", UID)
    for _ in range(2):
        host.read_until(b"h")
    assert time.monotonic() - began >= 0.5
