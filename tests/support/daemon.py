"""Runs the built daemon on a private bus."""
import os
import subprocess

from support.bus import Client
from support.programs import PATIENCE, RFIDD, until


def environment(bus):
    """Both bus addresses are the private one, so nothing can reach the machine's own."""
    env = dict(os.environ, DBUS_SESSION_BUS_ADDRESS=bus.address,
               DBUS_SYSTEM_BUS_ADDRESS=bus.address, G_DEBUG='fatal-criticals',
               G_SLICE='always-malloc', UBSAN_OPTIONS='halt_on_error=1:print_stacktrace=1',
               ASAN_OPTIONS='verify_asan_link_order=0')
    for name in ('NOTIFY_SOCKET', 'JOURNAL_STREAM', 'STATE_DIRECTORY'):
        env.pop(name, None)
    return env


class Daemon:
    """`config` and `state` are its files; it can be stopped and started again."""

    def __init__(self, directory, bus):
        self.bus = bus
        self.config = directory / 'rfidd.conf'
        self.state = directory / 'state'
        self.log_file = directory / 'rfidd.log'
        self.env = environment(bus)
        self.process = None
        self.config.write_text('')

    @property
    def log(self):
        return self.log_file.read_text(errors='replace')

    def start(self, *args, session=True, verbose=True, wrapper=()):
        command = [*wrapper, RFIDD, *['--session'] * session, *['--verbose'] * verbose,
                   '--config', self.config, '--state-dir', self.state, *args]
        with self.log_file.open('ab') as log:
            self.process = subprocess.Popen(command, env=self.env, stdout=log, stderr=log)
        client = Client(self.bus.address)
        until(lambda: client.has_daemon() or self.process.poll() is not None, 'the daemon')
        client.close()
        assert self.process.poll() is None, self.log
        return self

    def stop(self):
        """A crash, a leak or a sanitizer's finding fails the test here."""
        process, self.process = self.process, None
        if process:
            process.terminate()
            try:
                assert process.wait(PATIENCE) == 0, self.log[-6000:]
            finally:
                process.kill()

    def restart(self, *args):
        self.stop()
        return self.start(*args)
