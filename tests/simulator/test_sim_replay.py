"""rfid-sim replay: the reader's side of a recording."""
import contextlib
import subprocess
import time

import pytest

from support.programs import PATIENCE, RFID_SIM
from support.serial_host import Host
from support.sim import Sim

START = 'rfidd-recording 1\n'
POLLED = START + '''firmware: 1.0
0.00 host "V"
0.01 reader "v1"
0.10 host "A"
0.11 reader "a1"
0.12 host "B"
0.13 reader "b1"
0.14 host "WRITE"
0.15 reader "done"
0.16 host "A"
0.17 reader "a2"
0.18 host "B"
0.19 reader "b"
0.20 reader "2"
0.21 host "A"
'''


@pytest.fixture
def replay(tmp_path):
    with contextlib.ExitStack() as stack:
        def start(text, encoding='utf-8'):
            (tmp_path / 'recording').write_bytes(text.encode(encoding))
            return stack.enter_context(Sim('replay', tmp_path / 'port', check_leaks=True,
                                           recording=tmp_path / 'recording'))

        def connect(sim):
            return stack.enter_context(contextlib.closing(Host(sim, 9600, False)))
        yield start, connect


def test_it_waits_for_the_open_and_keeps_the_gaps(replay):
    start, connect = replay
    sim = start(START + '0 reader 02 "AB" 03\n0.1 host 7A\n1.2 reader FF\n')
    time.sleep(0.7)  # longer than the lead-in, so that a replay that did not wait would be heard
    assert sim.stats()['bytes_sent'] == 0

    began = time.monotonic()
    host = connect(sim)
    host.expect(b'\x02AB\x03\xFF')

    assert time.monotonic() - began >= 1.2
    sim.wait_event('end')
    assert sim.stats()['ended']


def test_a_polled_reader_answers_each_command_in_order(replay):
    start, connect = replay
    sim = start(POLLED)
    host = connect(sim)

    for command, answer in ((b'V', b'v1'), (b'A', b'a1'), (b'B', b'b1'), (b'WRITE', b'done'),
                            (b'A', b'a2'), (b'B', b'b2')):
        assert not sim.stats()['ended']
        host.write(command)
        host.expect(answer)

    sim.wait_event('end')
    host.write(b'?A')
    host.expect(b'a2')


def test_a_host_that_differs_from_the_recorded_one_still_gets_to_the_end(replay):
    start, connect = replay
    sim = start(POLLED)
    host = connect(sim)

    # It starts its round with the other poll, and never writes.
    for command, answer in ((b'V', b'v1'), (b'B', b'b1'), (b'A', b'a1'), (b'B', b'b1'),
                            (b'A', b'a1'), (b'B', b'b1'), (b'A', b'a2'), (b'B', b'b2')):
        host.write(command)
        host.expect(answer)

    sim.wait_event('end')


def test_a_file_that_was_saved_on_windows_is_read(replay):
    start, connect = replay
    text = START + '\n# A note\n  0.1\treader 0a ff  \n'
    connect(start(text.replace('\n', '\r\n'), 'utf-16')).expect(b'\x0A\xFF')


@pytest.mark.parametrize('text, words', [
    ('', 'is empty'),
    ('\0\1\2', 'not a text file'),
    ('0.1 reader 02\n', 'line 1: this is not a recording'),
    ('rfidd-recording 2\n', 'needs a newer rfid-sim'),
    (START + 'baud: fast\n', 'line 2: baud cannot be'),
    (START + 'hello\n', 'line 2: the line is neither'),
    (START + '1 reader 02\n0.5 reader 03\n', 'line 3: the time is earlier'),
    (START + '1e9 reader 02\n', 'line 2: the time must be seconds'),
    (START + '1 redaer 02\n', 'line 2: the time must be followed by reader'),
    (START + '1 reader 3C00C\n', 'line 2: give each byte as two hex digits'),
    (START + '1 reader "3C00C\n', 'line 2: give each byte as two hex digits'),
    (START + '1 reader ' + '00' * 2049, 'line 2: the line has over 2048 bytes'),
], ids=range(12))
def test_a_wrong_file_is_refused_with_its_line(tmp_path, text, words):
    (tmp_path / 'file').write_text(text)

    result = subprocess.run([RFID_SIM, 'replay', tmp_path / 'file'], capture_output=True,
                            text=True, timeout=PATIENCE)

    assert (result.returncode, result.stdout) == (1, '')
    assert words in result.stderr and '3C00C' not in result.stderr
