"""Times the built daemon against the simulator at true pacing, and prints a Markdown table."""
import contextlib
import random
import re
import statistics
import tempfile
import time
from pathlib import Path

from support.bus import Bus, Client
from support.daemon import Daemon
from support.scene import UPPER_PAGES, WRITABLE, Simulators, present, section

TAPS = 21
REPEATS = 3
IDLE_SECONDS = 10
COLUMNS = ['Reader, tag', 'Tap to signal (worst)', '`auto` to ready', 'Dump, 64 pages',
           f'Write, {len(UPPER_PAGES)} pages', 'Idle CPU', 'Memory']


def seconds(action):
    start = time.monotonic()
    action()
    return time.monotonic() - start


def median_seconds(action):
    return statistics.median(seconds(action) for _ in range(REPEATS))


def time_auto(daemon, client, sim):
    """From the port's appearing to `ready`."""
    sim.unplug()
    daemon.start(verbose=False)
    sim.plug()
    took = seconds(lambda: client.wait_reader('bench', State='ready', Driver=sim.driver))
    daemon.stop()
    return took


def time_tap(client, sim, tag):
    # The pause puts the tap anywhere in the polling cycle.
    time.sleep(random.uniform(0.2, 0.7))
    took = seconds(lambda: (sim.place(*tag), client.next('TagDetected')))
    sim.remove()
    client.next('TagRemoved')
    return took


def processor_seconds(pid):
    return sum(int(path.read_text().split()[0])
               for path in Path(f'/proc/{pid}/task').glob('*/schedstat')) / 1e9


def idle_cost(pid):
    before = processor_seconds(pid)
    time.sleep(IDLE_SECONDS)
    share = (processor_seconds(pid) - before) / IDLE_SECONDS
    kilobytes = int(re.search(r'VmRSS:\s+(\d+)', Path(f'/proc/{pid}/status').read_text())[1])
    return f'{share:.2%}', f'{kilobytes / 1024:.1f} MiB'


def measure(directory, stack, driver, tag):
    bus = Bus(directory)
    stack.callback(bus.stop)
    sim = Simulators(directory, stack)('bench', driver)
    client = stack.enter_context(contextlib.closing(Client(bus.address)))
    daemon = Daemon(directory, bus)
    stack.callback(daemon.stop)
    del daemon.env['G_SLICE']
    daemon.config.write_text(section('bench', sim, Driver='auto'))

    auto = statistics.median(time_auto(daemon, client, sim) for _ in range(REPEATS))
    daemon.start(verbose=False)
    client.wait_reader('bench')
    idle = idle_cost(daemon.process.pid)
    taps = [time_tap(client, sim, tag) * 1000 for _ in range(TAPS)]
    path = present(client, 'bench', sim, tag)
    dump = median_seconds(lambda: client.call(path, 'Dump'))
    write = median_seconds(lambda: client.call(path, 'Write', UPPER_PAGES.start,
                                               random.randbytes(4 * len(UPPER_PAGES))))
    return [f'`{driver}`, `{tag[0]}`', f'{statistics.median(taps):.0f} ms ({max(taps):.0f})',
            f'{auto:.2f} s', f'{dump:.2f} s', f'{write:.2f} s', *idle]


def print_row(cells):
    print('|', ' | '.join(cells), '|', flush=True)


def main():
    print_row(COLUMNS)
    print_row('-' * len(COLUMNS))
    for driver, tag in WRITABLE.items():
        with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as stack:
            print_row(measure(Path(directory), stack, driver, tag))


if __name__ == '__main__':
    main()
