"""What a running process uses, from /proc."""
import os
import re
from collections import namedtuple
from pathlib import Path

Usage = namedtuple('Usage', 'resident_kib anonymous_kib descriptors processor_seconds')


def usage(process):
    directory = Path('/proc', str(process.pid))
    # The counters in "status" lag behind by up to 64 pages a thread; these are exact.
    memory = dict(re.findall(r'(\w+): +(\d+) kB', (directory / 'smaps_rollup').read_text()))
    user, system = (directory / 'stat').read_text().rpartition(')')[2].split()[11:13]
    return Usage(int(memory['Rss']), int(memory['Anonymous']), len(os.listdir(directory / 'fd')),
                 (int(user) + int(system)) / os.sysconf('SC_CLK_TCK'))
