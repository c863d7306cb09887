"""Reading and writing 48 pages, beside the wire time of the fewest commands that do it safely.

Those commands check the tag's identity first and last, learn its locks before a write, and read
every written page back. Where replies have no checksum, a read takes two that agree. Where commands
do not address a tag, any tag in the field takes them, so its identity is checked after each write.
Where commands have no checksum, the pages are read before they are written, so that a command that
goes to another page shows.
"""
import contextlib
import random
import time

from rig import Rig
from support.bus import Client
from support.scene import present
from support.serial_host import Host, frame
from table import compared

PAGES = range(16, 64)
BLOCKS = PAGES[::4]
UID = '1A2B3C4D'
CASES = [('lf1s', 'hitag-s'), ('lf1s', 'hitag1'), ('tagtracer', 'hitag1'), ('rwd-qt', 'hitag1')]
REPEATS = 7
WAKE = b'z'
BYTE_SECONDS = 10 / 9600


def part(data, first, count):
    return data[4 * (first - PAGES.start):][:4 * count]


# Each of these gives the commands, with the length of each one's reply. Without `read_first`, they
# leave out the read before a write.

def lf1s(tag_type, data, writing, _read_first):
    request, select, read_page, read, write, size = {
        'hitag-s': (0x58, 0x59, 0x5A, 0x5A, 0x5B, 1),
        'hitag1': (0x70, 0x71, 0x75, 0x76, 0x78, 4)}[tag_type]
    yield frame(bytes([request])), 10
    yield frame(bytes([select]) + bytes.fromhex(UID)), 10
    for page in PAGES[::size]:
        if writing:
            yield frame(bytes([write, page // size]) + part(data, page, size)), 6
        yield frame(bytes([read, page // size])), 6 + 4 * size
    yield frame(bytes([read_page, 0])), 10


def tagtracer(_tag_type, data, writing, read_first):
    yield WAKE, 3
    yield b'R00', 11
    if writing:
        yield b'R01', 11
    if writing and read_first:
        yield from ((b'R%02X' % page, 11) for page in PAGES)
    for page in PAGES:
        # A write's echo would match even if the page number had been damaged on the way.
        read = b'R%02X' % page
        yield b'W%02X%s' % (page, part(data, page, 1).hex().encode()) if writing else read, 11
        yield read, 11
        if writing or page == PAGES[-1]:
            yield b'R00', 11


def rwd_qt(_tag_type, data, writing, read_first):
    yield b'R\0', 5
    if writing:
        yield b'R\1', 5
    if writing and read_first:
        yield from ((b'r%c' % page, 17) for page in BLOCKS)
    for page in BLOCKS:
        read = b'r%c' % page, 17
        yield (b'w%c%s' % (page, part(data, page, 4)), 1) if writing else read
        yield read
        if writing or page == BLOCKS[-1]:
            yield b'R\0', 5


def wire_seconds(driver, tag_type, writing, read_first=True):
    """Plays the commands to a simulator, which shows that they do the job, and counts the bytes."""
    data = random.randbytes(4 * len(PAGES))
    commands = list({'lf1s': lf1s, 'tagtracer': tagtracer, 'rwd-qt': rwd_qt}[driver](
        tag_type, data, writing, read_first))
    with Rig() as rig:
        sim = rig.simulate('bare', driver, speed=10)
        host = rig.enter_context(contextlib.closing(Host(sim, crtscts=driver == 'rwd-qt')))
        if not writing:
            sim.poke(tag_type, UID, PAGES.start, data)
        sim.place(tag_type, UID)
        if driver == 'tagtracer':
            host.read_until(b'\n')
        replies = b''
        for command, reply_length in commands:
            host.send(command)
            if command == WAKE:
                host.read_until(b'S\r\n')  # Tag lines may come first, and are not counted.
            else:
                replies += host.read(reply_length)
        assert sim.peek(tag_type, UID, PAGES.start, len(PAGES)) == data
    for page in (part(data, page, 1) for page in PAGES):
        assert page in replies or page.hex().upper().encode() in replies
    return sum(len(command) + reply_length for command, reply_length in commands) * BYTE_SECONDS


def our_seconds(driver, tag_type):
    """The times of the writes, and of the reads."""
    writes, reads = [], []
    with Rig() as rig:
        sim = rig.simulate('bench', driver)
        rig.daemon({'bench': sim})
        client = rig.enter_context(contextlib.closing(Client(rig.bus.address)))
        path = present(client, 'bench', sim, (tag_type, UID))

        def timed(samples, method, argument):
            # A call that follows another at once would also wait for the scan between the two.
            time.sleep(random.uniform(0.2, 0.3))
            start = time.monotonic()
            result = client.call(path, method, PAGES.start, argument)
            samples.append(time.monotonic() - start)
            return result

        for _ in range(REPEATS):
            data = random.randbytes(4 * len(PAGES))
            timed(writes, 'Write', data)
            assert bytes(timed(reads, 'Read', len(PAGES))) == data
    return writes, reads


def pages():
    for driver, tag_type in CASES:
        writes, reads = our_seconds(driver, tag_type)
        for verb, samples in ('Read', reads), ('Write', writes):
            wire = wire_seconds(driver, tag_type, verb == 'Write')
            baseline = 'Wire time'
            if verb == 'Write' and driver != 'lf1s':
                first_read = wire - wire_seconds(driver, tag_type, True, read_first=False)
                baseline += f', with {first_read:.3f} s to read the pages first'
            for ours in samples:
                yield compared(f'{verb} {len(PAGES)} pages, `{driver}`, `{tag_type}`', '{:.3f} s',
                               ours, baseline, wire, 1.1)
