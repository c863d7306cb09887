"""Runs rfid-screen or rfid-mqtt on a private bus."""
import subprocess

from support.commands import Running, check_messages
from support.daemon import environment
from support.programs import BUILD, PATIENCE


class Bridge:
    """`config` is its file. It can be stopped and started again."""

    def __init__(self, directory, bus, name, config_name=None):
        self.program = BUILD / 'clients' / name / f'rfid-{name}'
        self.config = directory / f'{config_name or name}.conf'
        self.config.write_text('')
        self.env = dict(environment(bus), LC_ALL='C.UTF-8')
        self.bus, self.running = bus, None

    def command(self, *args):
        return [self.program, '--session', '--config', self.config, *args]

    def run(self, *args, status=0):
        """Runs it to its end, and returns all that it printed."""
        done = subprocess.run(self.command(*args), env=self.env, text=True, timeout=PATIENCE,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        check_messages(done.stdout)
        assert done.returncode == status, done.stdout
        return done.stdout

    def start(self, *args):
        self.running = Running(self.command(*args), env=self.env)
        return self

    @property
    def process(self):
        return self.running.process

    def wait_log(self, text, count=1):
        log = self.running.err
        self.running.wait_until(lambda: sum(text in line for line in log) >= count, text)

    def stop(self):
        """Returns its log. A crash, a leak or a sanitizer's finding fails the test here."""
        running, self.running = self.running, None
        if running:
            try:
                return running.stop().err
            finally:
                running.process.kill()

    def kill(self):
        running, self.running = self.running, None
        running.process.kill()
        running.finish(-9)
