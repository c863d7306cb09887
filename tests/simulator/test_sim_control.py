"""rfid-sim as a program: its arguments, its command language and how it ends."""
import os
import random
import re
import signal
import subprocess
import time

import pytest

from support.programs import PATIENCE, RFID_SIM, ROOT
from support.serial_host import Host
from support.sim import Sim, SimError

MANUAL = ROOT / "docs" / "simulator.md"


def run(*arguments, typed=b"quit\n"):
    return subprocess.run([RFID_SIM, *arguments], input=typed, capture_output=True,
                          timeout=PATIENCE)


@pytest.mark.parametrize("arguments, hint", [
    ([], "lf1s, tagtracer"), (["auto"], "lf1s, tagtracer"), (["lf1s", "id12"], "one driver"),
    (["lf1s", "--fast"], "--fast"), (["lf1s", "--speed", "0"], "from 1"),
    (["lf1s", "--set", "echo"], "NAME=VALUE"), (["lf1s", "--set", "echo=1"], "on|off"),
    (["lf1s", "--set", "banner=mtrw"], "no setting"),
])
def test_wrong_usage_exits_2(arguments, hint):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, b"")
    assert hint in result.stderr.decode()


def test_link_replaces_only_a_link_to_a_pseudo_terminal(tmp_path):
    notes, alias, stale = tmp_path / "notes", tmp_path / "alias", tmp_path / "stale"
    notes.write_text("mine")
    alias.symlink_to(notes)
    stale.symlink_to("/dev/pts/999999")
    for path in notes, alias, tmp_path / "missing" / "port":
        result = run("lf1s", "--link", path)
        assert result.returncode == 1 and str(path) in result.stderr.decode()
    assert alias.read_text() == "mine"
    assert run("lf1s", "--link", stale).returncode == 0 and not os.path.lexists(stale)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGINT])
def test_outlives_its_input_and_removes_the_link_at_a_signal(tmp_path, ending):
    with Sim("lf1s", tmp_path / "port") as sim:
        sim.process.stdin.write("place em4100 010FC34E30")
        sim.process.stdin.close()
        assert sim._answer() == "ok"
        host = Host(sim)
        host.exchange("AA 00 01 57 56 BB", "AA 00 06 00 01 0F C3 4E 30 B5 BB")
        host.close()
        sim.process.send_signal(ending)
        assert sim.process.wait(PATIENCE) == 0
    assert not os.path.lexists(sim.link)


def test_every_line_gets_exactly_one_answer():
    lines = [b"", b"# note", b"help", b"stats\r", b"'open", b"\xFF\xFE", 70000 * b"x", b"quit"]
    result = run("lf1s", typed=b"\n".join(lines) + b"\nstats\n")
    device, *answers = result.stdout.decode().splitlines()
    assert result.returncode == 0 and device.startswith("/dev/pts/")
    assert [answer.split()[0] for answer in answers] == 4 * ["ok"] + 3 * ["error:"] + ["ok"]


def test_bad_command_names_the_way_out_and_changes_nothing(start):
    sim, _ = start("rwd-qt")
    sim.place("hitag-s", "311E4572", pages=8)
    before = sim.peek("hitag-s", "311E4572"), sim.eeprom(), sim.stats()["tags"]
    for command, hint in {
        "plce": "help", "place em4100": "TYPE ID", "place mifare 00": "hitag-s",
        "place em4100 0102": "10 hex digits", "place mcrf200 " + 32 * "0": "802A",
        "place hitag2 00000001 pages=1": "1, 8 and 64",
        "place hitag-s 311E4572 pages=64": "8 pages",
        "place hitag1 00000001 station=3": "set stations",
        "place hitag1 00000001 x=1": "not an option",
        "place hitag1 add": "too few", "remove hitag1": "too few",
        "remove hitag1 00000001": "never placed", "peek hitag-s 311E4572 8": "0 to 7",
        "peek hitag-s 311E4572 7 2": "1 to 1", "poke hitag-s 311E4572 4 1122": "whole pages",
        "poke hitag-s 311E4572 7 11223344 55667788": "up to page 7",
        "poke hitag-s 311E4572 0 11223344": "is the ID", "preset 255 0000": "255",
        "preset 0 6": "two digits", "set window-ms soon": "a number", "fault slow": "late",
        "fault silence 2": "on or off", "fault drop 1 5": "no amount", "trace 1": "on or off",
        "before 0 remove": "from 1", "before 1 only=wirte remove": "trace on",
        "before 1 only=write": "missing", "after 1 place": "TYPE ID", "plug": "unplug",
        "send " + 5000 * "00": "room",
    }.items():
        with pytest.raises(SimError, match="error: .*" + hint):
            sim.command(command)
    assert (sim.peek("hitag-s", "311E4572"), sim.eeprom(), sim.stats()["tags"]) == before


def test_tag_can_be_prepared_before_it_is_placed(start):
    sim, host = start("rwd-qt")
    sim.poke("hitag-s", "31:1e:45:72", 4, "11223344 55667788", pages=8)
    host.exchange("53", "C0")
    sim.place("hitag-s", "0x311E4572")
    host.exchange("72 04", "D6 11223344 55667788 00000000 575F4F4B")
    assert sim.stats()["tag_writes"] == 0


@pytest.mark.parametrize("driver", ["lf1s", "tagtracer", "rwd-qt"])
def test_manual_gives_every_command_and_every_setting_with_its_default(start, driver):
    sim, _ = start(driver, speed=None)
    text = MANUAL.read_text()
    for verb in sim.command("help").split("(")[0].split():
        assert f"`{verb}" in text and sim.command(f"help {verb}").startswith(verb)
    for name, value in (pair.split("=") for pair in sim.command("get").split()):
        values = re.search(rf"^\| `{name}` \| (.*?) \|", text.split("## Settings")[1], re.M)[1]
        assert name == "repeat-ms" or values.startswith(f"`{value}`" if value else "empty")


@pytest.mark.parametrize("driver", ["lf1s", "tagtracer", "rwd-qt"])
def test_survives_a_flood_of_random_bytes(start, driver):
    sim, host = start(driver, speed=10000)
    chance = random.Random(driver)
    for tag_type in "hitag-s", "hitag1", "hitag2", "em4x50":
        sim.place(tag_type, "311E4572")
        host.write(chance.randbytes(2500))
    assert sim.wait_stats(lambda stats: stats["bytes_waiting"] == 0)["commands"] > 0


def test_idle_simulator_does_not_run(start):
    sim, _ = start("rwd-qt")
    sim.place("hitag-s", "311E4572")

    def ticks():
        with open(f"/proc/{sim.process.pid}/stat") as stat:
            return sum(map(int, stat.read().split()[13:15]))

    before = ticks()
    time.sleep(0.3)
    assert ticks() - before <= 2
