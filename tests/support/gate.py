"""Runs rfid-gate on a private bus, and stands in for the daemon and systemd around it."""
import contextlib
import json
import signal
import socket
import sqlite3
import subprocess
import threading
import time
from pathlib import Path

from gi.repository import GLib

from support.bus import reader_path, spin
from support.daemon import environment
from support.mocks import Mock
from support.programs import BUILD, PATIENCE, until

RFID_GATE = BUILD / 'clients' / 'gate' / 'rfid-gate'
# One tag's ID, and the number that is printed on it.
ID, PRINTED = '01026F6C3A', '0040856634'
OTHER_ID, OTHER_PRINTED = '3501D5CBEE', '0030788590'


def boottime_usec():
    return time.clock_gettime_ns(time.CLOCK_BOOTTIME) // 1000


def collect(read, into):
    threading.Thread(target=lambda: into.extend(iter(read, '')), daemon=True).start()


class Gate:
    """Calling it gives a command and returns its output. `start` runs the service."""

    def __init__(self, directory, bus=None):
        self.directory = directory
        self.config, self.state = directory / 'gate.conf', directory / 'gate'
        self.opened_file = directory / 'opened'
        # Without a bus, both addresses lead nowhere.
        nowhere = type('Bus', (), {'address': f'unix:path={directory}/none'})
        self.env = dict(environment(bus or nowhere), TZ='Europe/Berlin', LC_ALL='C.UTF-8')
        self.process, self.log, self.notices = None, [], []
        self.opened_file.touch()
        self.record = self.script('record', f'echo "$RFID_GATE_DOOR $RFID_GATE_ID" '
                                            f'>>{self.opened_file}')
        self.configure(front={})

    def script(self, name, body):
        path = self.directory / name
        path.write_text(f'#!/bin/sh\n{body}\n')
        path.chmod(0o755)
        return path

    def configure(self, **doors):
        """By default a door has the reader of its name and records its openings; None drops."""
        self.config.write_text(''.join(
            f'[door {name}]\n' + ''.join(f'{key}={value}\n' for key, value
                                         in {'Reader': name, 'Exec': self.record, **keys}.items()
                                         if value is not None)
            for name, keys in doors.items()))

    def command(self, *args):
        return [RFID_GATE, '--session', '--config', self.config, '--state-dir', self.state, *args]

    def run(self, *args, status=0):
        done = subprocess.run(self.command(*args), env=self.env, cwd=self.directory, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
        assert 'Sanitizer' not in done.stderr and done.returncode == status, done.stderr
        return done

    def __call__(self, *args, status=0):
        return self.run(*args, status=status).stdout

    def fails(self, *args, status=1):
        return self.run(*args, status=status).stderr

    def spawn(self, *args):
        return subprocess.Popen(self.command(*args), env=self.env, cwd=self.directory, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def ask(self, *args):
        """The JSON and the status of a question, without the slow search for leaks."""
        done = subprocess.run(self.command(*args, '--json'), stdout=subprocess.PIPE,
                              env=dict(self.env, LSAN_OPTIONS='detect_leaks=0'), timeout=PATIENCE)
        return json.loads(done.stdout), done.returncode

    def badges(self):
        return {badge['id']: badge for badge in self.ask('list')[0]}

    def sql(self, database, statement, *values):
        with contextlib.closing(sqlite3.connect(self.state / f'{database}.db', PATIENCE)) as handle:
            handle.row_factory = sqlite3.Row
            with handle:
                return [dict(row) for row in handle.execute(statement, values)]

    def entries(self, event='tap'):
        return self.sql('audit', 'SELECT * FROM entries WHERE event = ? ORDER BY serial', event)

    def entry_after(self, cause):
        """The entry of the tap that `cause` makes, once its action has ended."""
        count = len(self.entries())
        cause()
        return spin(lambda: [entry for entry in self.entries()[count:]
                             if entry['action'] != 'running'], 'an entry')[0]

    def add_entry_at(self, seconds):
        self.sql('audit', "INSERT INTO entries VALUES (NULL, ?, 'open'" + ", ''" * 11 + ')',
                 int(seconds * 1e6))

    @property
    def opened(self):
        return self.opened_file.read_text().splitlines()

    def confirm_clock(self):
        """As accept-clock does, so that no test depends on this machine's clock."""
        self.state.mkdir(mode=0o700, exist_ok=True)
        (self.state / 'clock-confirmed').write_text(
            '1 ' + Path('/proc/sys/kernel/random/boot_id').read_text())

    def reload(self):
        self.wait_log('Doors: ')
        count = sum(line.startswith('Doors: ') for line in self.log)
        self.process.send_signal(signal.SIGHUP)
        spin(lambda: sum(line.startswith('Doors: ') for line in self.log) > count, 'the reload')

    def start(self, wrapper=(), confirm_clock=True):
        """Returns when the service has told systemd's stand-in that it is ready."""
        if confirm_clock:
            self.confirm_clock()
        path = self.directory / 'notify'
        path.unlink(missing_ok=True)
        self.notify = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.notify.bind(str(path))
        self.notices = []
        self.process = subprocess.Popen(
            [*wrapper, *self.command('run')], env=dict(self.env, NOTIFY_SOCKET=str(path)),
            cwd=self.directory, stderr=subprocess.PIPE, text=True)
        collect(self.process.stderr.readline, self.log)
        collect(lambda notify=self.notify: notify.recv(8192).decode(), self.notices)
        until(lambda: 'READY=1' in self.notices or self.process.poll() is not None, 'the gate')
        assert self.process.poll() is None, self.log[-10:]
        return self

    def wait_log(self, text, count=1):
        until(lambda: sum(text in line for line in self.log) >= count, f'"{text}" in the log')

    def wait_status(self, text, present=True):
        until(lambda: present == (text in [notice for notice in self.notices
                                           if notice.startswith('STATUS=')][-1]),
              f'"{text}" to be {"in" if present else "out of"} the status')

    def end(self, status):
        """Waits for the end. A crash, a leak or a sanitizer's finding fails the test here."""
        process, self.process = self.process, None
        try:
            spin(lambda: process.poll() is not None, 'the end of the gate')
            assert process.returncode == status, self.log[-60:]
        finally:
            process.kill()
            self.notify.shutdown(socket.SHUT_RDWR)

    def stop(self):
        if self.process:
            self.process.terminate()
            self.end(0)

    def kill(self):
        self.process.kill()
        self.end(-9)


def emit_tap(client, member, tag_id, reader='front', kind='em4100', to=None, **details):
    """Sends a signal as the daemon would. A detail that is None is left out."""
    details = {'reader': reader, 'initial': False, 'usec': boottime_usec(), **details}
    typed = {key: GLib.Variant(signature, details[name]) for name, key, signature in (
        ('reader', 'reader', 's'), ('initial', 'initial', 'b'), ('usec', 'boottime-usec', 't'))
        if details[name] is not None}
    path = reader_path(reader)
    body = (GLib.Variant('(sa{sv})', ('refused', typed)) if member == 'TagRejected' else
            GLib.Variant('(ossa{sv})', (f'{path}/tag_{tag_id}', kind, tag_id, typed)))
    client.connection.emit_signal(to, path, 'org.rfidd.Reader1', member, body)
    client.connection.flush_sync(None)


class FakeDaemon(Mock):
    """Owns the daemon's name, and sends what the real one never would. `answers` has beeps."""
    NAME = 'org.rfidd'
    PATH = reader_path('front')
    INTERFACE = 'org.rfidd.Reader1'
    METHODS = {'Beep': (['u'], None), 'Flash': (['u', 'u'], None)}

    def __init__(self, bus):
        self.answers = []
        super().__init__(bus)

    def Beep(self, invocation, ms):
        self.answers.append(('beep', ms))
        invocation.return_value(None)

    def Flash(self, invocation, led, _ms):
        self.answers.append(('led', led))
        invocation.return_value(None)

    def tap(self, tag_id, **details):
        for member in ('TagDetected', 'TagRemoved'):
            emit_tap(self, member, tag_id, **details)
