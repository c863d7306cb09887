"""What the measurements share: a bus, simulators and the programs under test."""
import collections
import contextlib
import os
import re
import select
import subprocess
import tempfile
from pathlib import Path

from support.bus import Bus, Client
from support.daemon import Daemon
from support.programs import BUILD, PATIENCE
from support.scene import Simulators, section

READ_ONLY = ('rdm6300', 'rdm630', 'id12', 'parallax', '7941e')

Heard = collections.namedtuple('Heard', 'client time signal id')


class Rig(contextlib.ExitStack):
    """Everything that is started through it ends with it."""

    def __enter__(self):
        super().__enter__()
        self.directory = Path(self.enter_context(tempfile.TemporaryDirectory(prefix='rfidd-')))
        self.bus = Bus(self.directory)
        self.callback(self.bus.stop)
        return self

    def simulate(self, name, driver, radio=False, **options):
        """The simulator's radio time is a guess, so by default it is left out."""
        settings = {} if radio or driver in READ_ONLY else {'tag-ms': 0}
        return Simulators(self.directory, self)(name, driver, settings=settings, **options)

    def daemon(self, readers, **keys):
        """Returns its process ID once the readers, given by name, are ready."""
        daemon = Daemon(self.directory, self.bus)
        self.callback(daemon.stop)
        del daemon.env['G_SLICE']
        daemon.config.write_text(''.join(section(*each, **keys) for each in readers.items()))
        daemon.start(verbose=False)
        with contextlib.closing(Client(self.bus.address)) as client:
            for name in readers:
                client.wait_reader(name)
        return daemon.process.pid

    def program(self, name, *arguments, wrapper=(), output=subprocess.PIPE):
        process = self.enter_context(subprocess.Popen(
            [*wrapper, BUILD / 'tests' / 'bench' / name, *arguments], stdout=output, bufsize=0,
            env=dict(os.environ, DBUS_SESSION_BUS_ADDRESS=self.bus.address)))
        self.callback(process.terminate)
        return process

    def bare(self, ports):
        process = self.program('bare', ports[0].driver, *(port.path for port in ports))
        assert process.stdout.readline() == b'ready\n'
        return process.pid


def parse_heard(line):
    client, microseconds, signal, tag_id = line.split()
    return Heard(int(client), int(microseconds) / 1e6, signal, tag_id)


class Listener:
    """One client, whose times are on the clock of `time.monotonic()`."""

    def __init__(self, rig, process=None):
        """`process` is another program that prints the same lines."""
        self.output = (process or rig.program('listener')).stdout
        self.times = {}
        assert self.output.readline() == b'ready\n'

    def time_of(self, signal, tag_id):
        while (signal, tag_id) not in self.times:
            assert select.select([self.output], [], [], PATIENCE)[0], f'no {signal} for {tag_id}'
            # Each line is one write, so a read that empties the pipe ends at a line's end.
            for heard in map(parse_heard, self.output.read(65536).decode().splitlines()):
                self.times[heard.signal, heard.id] = heard.time
        return self.times[signal, tag_id]


def badge(number):
    return f'35{number:08X}'


def processor_seconds(pid):
    return sum(int(path.read_text().split()[0])
               for path in Path(f'/proc/{pid}/task').glob('*/schedstat')) / 1e9


def wake_ups(pid):
    """How often the process's threads have gone to sleep."""
    return sum(int(re.search(r'^voluntary_ctxt_switches:\s+(\d+)', path.read_text(), re.M)[1])
               for path in Path(f'/proc/{pid}/task').glob('*/status'))


def megabytes(pid, kind='VmRSS'):
    status = Path(f'/proc/{pid}/status').read_text()
    return int(re.search(rf'{kind}:\s+(\d+)', status)[1]) * 1024 / 1e6
