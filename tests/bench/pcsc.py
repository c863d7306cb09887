"""Measures pcscd with a virtual card, as the nearest daemon to ours.

It runs in namespaces of its own, where it meets neither the machine's pcscd nor its network.
"""
import contextlib
import os
import socket
import statistics
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path

from rig import wake_ups
from support.programs import PATIENCE, until

INSERTIONS = 12
POLLING_CYCLE = 0.4
IDLE_SECONDS = 5
# The protocol of vsmartcard's virtual reader: a length, then a control byte or a command.
VIRTUAL_READER = ('127.0.0.1', 35963)
GET_ATR = b'\x04'
ATR = bytes.fromhex('3B80800101')


def measure(what):
    """Milliseconds from an `insertion` to a client's knowing, or `idle` wake-ups a second."""
    return float(subprocess.check_output(
        ['unshare', '--map-root-user', '--mount', '--net', sys.executable, __file__, what]))


@contextlib.contextmanager
def card():
    def answer():
        with contextlib.suppress(OSError), channel.makefile('rb') as requests:
            while header := requests.read(2):
                if requests.read(*struct.unpack('>H', header)) == GET_ATR:
                    channel.sendall(struct.pack('>H', len(ATR)) + ATR)

    with socket.create_connection(VIRTUAL_READER) as channel:
        channel.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(target=answer, daemon=True)
        thread.start()
        yield
        channel.shutdown(socket.SHUT_RDWR)
        thread.join()


def insertion(_pid):
    from smartcard import scard
    _, context = scard.SCardEstablishContext(scard.SCARD_SCOPE_SYSTEM)
    reader = until(lambda: scard.SCardListReaders(context, [])[1], 'the virtual reader')[0]

    def wait_until(wanted):
        state = scard.SCARD_STATE_UNAWARE
        while not state & wanted:
            status, states = scard.SCardGetStatusChange(context, 1000 * PATIENCE, [(reader, state)])
            assert status == scard.SCARD_S_SUCCESS, scard.SCardGetErrorMessage(status)
            state = states[0][1]

    samples = []
    for number in range(-1, INSERTIONS):
        # A removal is noticed at a poll, so these pauses spread the insertions over the cycle.
        time.sleep(max(0, number + 0.5) / INSERTIONS * POLLING_CYCLE)
        start = time.monotonic()
        with card():
            wait_until(scard.SCARD_STATE_PRESENT)
            samples.append(1000 * (time.monotonic() - start))
        wait_until(scard.SCARD_STATE_EMPTY)
    return statistics.median(samples[1:])


def idle(pid):
    time.sleep(1)
    before = wake_ups(pid)
    time.sleep(IDLE_SECONDS)
    return (wake_ups(pid) - before) / IDLE_SECONDS


def main(what):
    os.environ['PATH'] += ':/usr/sbin'
    subprocess.run(['ip', 'link', 'set', 'lo', 'up'], check=True)
    # Hiding /dev/bus keeps it off the machine's own card readers.
    for directory in filter(os.path.isdir, ('/run', '/dev/bus')):
        subprocess.run(['mount', '-t', 'tmpfs', 'tmpfs', directory], check=True)
    with subprocess.Popen(['pcscd', '--foreground', '--config', '/etc/reader.conf.d/vpcd'],
                          stdout=subprocess.DEVNULL) as pcscd:
        try:
            until(Path('/run/pcscd/pcscd.comm').exists, 'pcscd')
            print({'insertion': insertion, 'idle': idle}[what](pcscd.pid))
        finally:
            pcscd.kill()


if __name__ == '__main__':
    main(sys.argv[1])
