"""Runs client programs as a script would, in the background, or at a terminal."""
import json
import os
import subprocess
import threading
from collections import namedtuple

import pexpect

from support.bus import spin
from support.programs import PATIENCE, RFIDCTL, until

# The search for leaks is half the cost of a short run. Runs in the background always have it.
CHECK_EVERY_LEAK = 'RFIDD_LEAKS' in os.environ

Result = namedtuple('Result', 'out err')


def check_messages(text):
    for trace in ('GDBus.Error', 'Sanitizer', 'runtime error', 'CRITICAL', 'Traceback'):
        assert trace not in text, text


class Running:
    """A program in the background. `out` and `err` are the lines that it has printed so far."""

    def __init__(self, command, **options):
        self.process = subprocess.Popen(
            [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            text=True, errors='replace', **{'stderr': subprocess.PIPE, **options})
        self.out, self.err = [], []
        self._seen = 0
        self._readers = [threading.Thread(target=self._collect, args=pair, daemon=True)
                         for pair in ((self.process.stdout, self.out),
                                      (self.process.stderr, self.err)) if pair[0]]
        for reader in self._readers:
            reader.start()

    @staticmethod
    def _collect(stream, lines):
        with stream:
            for line in stream:
                lines.append(line.rstrip('\n'))

    def wait_until(self, condition, what):
        try:
            return until(condition, what)
        except AssertionError as error:
            raise AssertionError(f'{error}; it printed {self.out} and {self.err}') from None

    def line(self, *parts):
        """Waits for a line with all the parts, after the one that was last returned."""
        def matches():
            return [index for index in range(self._seen, len(self.out))
                    if all(part in self.out[index] for part in parts)]
        self._seen = self.wait_until(matches, parts)[0] + 1
        return self.out[self._seen - 1]

    def note(self, part):
        return self.wait_until(lambda: [line for line in self.err if part in line], part)[0]

    def finish(self, status=0):
        """Waits for the end. Mocks on the bus answer meanwhile."""
        spin(lambda: self.process.poll() is not None, f'the end of {self.process.args}')
        for reader in self._readers:
            reader.join(PATIENCE)
        result = Result('\n'.join(self.out), '\n'.join(self.err))
        check_messages(result.err)
        assert status is None or self.process.returncode == status, result
        return result

    def stop(self, status=0):
        self.process.terminate()
        return self.finish(status)


class Rfidctl:
    """Calling it runs rfidctl to its end, and checks the exit status."""

    def __init__(self, env, directory):
        self.env, self.directory = dict(env, LC_ALL='C.UTF-8', TERM='xterm'), directory
        self.env.pop('NO_COLOR', None)
        self.command = [str(RFIDCTL), '--session']
        self._running, self._terminals = [], []

    def __call__(self, *args, status=0):
        env = dict(self.env, **({} if CHECK_EVERY_LEAK else {'LSAN_OPTIONS': 'detect_leaks=0'}))
        done = subprocess.run([*self.command, *args], env=env, cwd=self.directory,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors='replace', timeout=PATIENCE)
        check_messages(done.stderr)
        assert done.returncode == status, done
        return Result(done.stdout.rstrip('\n'), done.stderr.rstrip('\n'))

    def json(self, *args, status=0):
        return json.loads(self('--json', *args, status=status).out)

    def fails(self, *args):
        return self(*args, status=1).err

    def misused(self, *args):
        return self(*args, status=2).err

    def beside(self, *command):
        """Starts any other program in the same environment."""
        self._running.append(Running(command, env=self.env, cwd=self.directory))
        return self._running[-1]

    def start(self, *args):
        return self.beside(*self.command, *args)

    def terminal(self, *args):
        self._terminals.append(pexpect.spawn(
            self.command[0], [*self.command[1:], *args], env=self.env, cwd=self.directory,
            encoding='utf-8', timeout=PATIENCE))
        return self._terminals[-1]

    def close(self):
        for running in self._running:
            running.process.kill()
            running.process.wait()
        for terminal in self._terminals:
            terminal.close(force=True)


def leave(terminal, status=0):
    """Waits for the end of a program at a terminal, and returns the rest of its output."""
    terminal.expect(pexpect.EOF)
    terminal.wait()
    check_messages(terminal.before)
    assert (terminal.exitstatus if status >= 0 else -terminal.signalstatus) == status, (
        terminal.before)
    return terminal.before


def rows(text):
    return [line.split() for line in text.splitlines()]
