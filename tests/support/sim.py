"""Starts rfid-sim and drives it. docs/simulator.md lists its commands, settings and faults.

    with Sim("lf1s", link=tmp_path / "port", settings={"reply-station": "ff"}) as sim:
        sim.place("hitag-s", "21A5B473", pages=8)
        trigger = sim.before(2, "remove", only="write")
        ...
        sim.wait_trigger(trigger)
        assert sim.peek("hitag-s", "21A5B473", 4) == bytes(4)
"""

import collections
import json
import os
import queue
import shlex
import subprocess
import threading
import time

from support.programs import PATIENCE, RFID_SIM

HostCommand = collections.namedtuple("HostCommand", "name kind data")


class SimError(Exception):
    """The simulator refused a command, or did not behave."""


def _word(value):
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, (bytes, bytearray)):
        return value.hex()
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    return str(value)


def _options(**options):
    return [f"{name}={_word(value)}" for name, value in options.items() if value is not None]


class Sim:
    """One simulated reader. Give `path` to the program under test. Data is bytes or hex."""

    def __init__(self, driver, link=None, speed=None, settings=None, check_leaks=False,
                 recording=None):
        self.driver = driver
        self.link = None if link is None else str(link)
        self.device = None
        self.events = []
        self._answers = queue.Queue()
        self._news = threading.Condition()
        self._turn = threading.Lock()

        arguments = [str(RFID_SIM), driver, *([str(recording)] if recording else [])]
        arguments += [f"--{option}" for option in _options(link=link, speed=speed)]
        arguments += [f"--set={option}" for option in _options(**(settings or {}))]
        # The simulator needs the real /dev, even in a test that fakes it for the daemon.
        environment = {name: value for name, value in os.environ.items()
                       if name not in ("LD_PRELOAD", "UMOCKDEV_DIR")}
        # The check costs as much as the rest of a short run, so it is for the simulator's tests.
        environment["ASAN_OPTIONS"] = f"detect_leaks={check_leaks:d}"
        self.process = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        encoding="utf-8", env=environment)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        self.device = self._answer()

    @property
    def path(self):
        """The link if there is one, since that outlasts a replug; otherwise the device."""
        return self.link or self.device

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        """Ends the simulator. A crash or a sanitizer's report is an error."""
        self.process.terminate()
        try:
            status = self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self._listener.join(PATIENCE)
            self.process.stdin.close()
            self.process.stdout.close()
        if status != 0:
            raise SimError(f"rfid-sim ended with status {status}")

    def _listen(self):
        for line in self.process.stdout:
            line = line.rstrip("\n")
            if line.startswith("event "):
                with self._news:
                    self.events.append(line.removeprefix("event "))
                    self._news.notify_all()
            else:
                self._answers.put(line)
        self._answers.put(None)

    def _answer(self):
        try:
            answer = self._answers.get(timeout=PATIENCE)
        except queue.Empty:
            raise SimError("rfid-sim does not answer") from None
        if answer is None:
            raise SimError(f"rfid-sim ended with status {self.process.wait(PATIENCE)}")
        return answer

    def command(self, line):
        """Runs one control command, and returns what follows "ok"."""
        with self._turn:
            self.process.stdin.write(line + "\n")
            self.process.stdin.flush()
            answer = self._answer()
        status, _, value = answer.partition(" ")
        if status != "ok":
            raise SimError(f"{line[:80]}: {answer}")
        return value

    def _run(self, *words):
        return self.command(shlex.join(_word(word) for word in words if word is not None))

    # Tags

    def place(self, tag_type, tag_id, pages=None, station=None, add=False):
        self._run("place", tag_type, tag_id, *_options(pages=pages, station=station),
                  "add" if add else None)

    def remove(self, tag_type=None, tag_id=None, station=None):
        self._run("remove", tag_type, tag_id, *_options(station=station))

    def peek(self, tag_type, tag_id, page=None, count=None, pages=None):
        """The whole memory, one page, or `count` pages."""
        return bytes.fromhex(
            self._run("peek", tag_type, tag_id, page, count, *_options(pages=pages)))

    def poke(self, tag_type, tag_id, page, data, pages=None):
        self._run("poke", tag_type, tag_id, page, data, *_options(pages=pages))

    # The reader

    def eeprom(self, address=None, count=None):
        """The whole EEPROM, one byte, or `count` bytes."""
        return bytes.fromhex(self._run("eeprom", address, count))

    def preset(self, address, data):
        self._run("preset", address, data)

    def set(self, name, value):
        self._run("set", name, value)

    def get(self, name):
        return self._run("get", name)

    def unplug(self):
        self._run("unplug")

    def plug(self):
        self.device = self._run("plug")
        return self.device

    def restart(self):
        self._run("restart")

    # Faults and triggers

    def send(self, data):
        self._run("send", data)

    def noise(self, count):
        self._run("noise", count)

    def fault(self, name, count=None, amount=None):
        """`count` is a number of occasions, or True or False for on and off."""
        self._run("fault", name, 1 if count is None and amount is not None else count, amount)

    def before(self, nth, command, only=None, exclude=None):
        """Runs `command` just before the host's nth next command. Returns the trigger's number."""
        return self._arm("before", nth, command, only, exclude)

    def after(self, nth, command, only=None, exclude=None):
        """The same, after that command has executed and before its reply leaves."""
        return self._arm("after", nth, command, only, exclude)

    def _arm(self, moment, nth, command, only, exclude):
        filters = _options(**{"only": only, "except": exclude})
        return int(self._run(moment, nth, *filters, *shlex.split(command)))

    def cancel(self):
        """Drops the triggers that have not fired, and returns how many there were."""
        return int(self._run("cancel"))

    def fired(self, trigger):
        return any(event.startswith(f"trigger {trigger} ") for event in self._events_so_far())

    def wait_trigger(self, trigger, timeout=PATIENCE):
        """Waits until it has fired, and returns what followed its command's "ok"."""
        event = self.wait_event(f"trigger {trigger} ", timeout=timeout)
        status, _, value = event.split(" ", 2)[2].partition(" ")
        if status != "ok":
            raise SimError(event)
        return value

    # Observing

    def stats(self):
        return json.loads(self._run("stats"))

    def tag_stats(self, tag_type, tag_id):
        return next(tag for tag in self.stats()["tags"]
                    if (tag["type"], tag["id"]) == (tag_type, tag_id.upper()))

    def wait_stats(self, condition, timeout=PATIENCE):
        """Waits until `condition(stats)` holds, and returns those stats."""
        deadline = time.monotonic() + timeout
        while not condition(stats := self.stats()):
            if time.monotonic() > deadline:
                raise SimError(f"the awaited state did not come: {stats}")
            time.sleep(0.01)
        return stats

    def trace(self, on=True):
        self._run("trace", on)

    def _events_so_far(self):
        self.command("")  # its answer follows every event printed before it
        return list(self.events)

    def host_commands(self):
        """What the host has sent while the trace was on."""
        traced = (event.split() for event in self._events_so_far() if event.startswith("command "))
        return [HostCommand(name, kind, bytes.fromhex(data)) for _, name, kind, data in traced]

    def wait_event(self, prefix, start=0, timeout=PATIENCE):
        """Waits for an event that begins so, among `events[start:]`, and returns it."""
        def found():
            return next((event for event in self.events[start:] if event.startswith(prefix)), None)

        with self._news:
            event = self._news.wait_for(found, timeout)
        if event is None:
            raise SimError(f'no event "{prefix}"; the last were {self.events[-5:]}')
        return event
