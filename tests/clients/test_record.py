"""rfidctl record, and the replay of what it has saved."""
import os
import re
import signal
import socket
import threading

from gi.repository import Gio

from support.bare_ports import BarePorts
from support.bus import reader_path
from support.frames import frame
from support.programs import until
from support.rig import CARD, HITAG1, HITAG_S, OTHER_CARD, Reader, tap
from support.scene import section
from support.sim import Sim


def start_recording(rfidctl, name):
    running = rfidctl.start('record', f'{name}.txt', '-r', name)
    running.note('Recording')
    return running


def test_a_recording_replays_with_the_same_tags(rfidctl, desk, daemon, client, tmp_path):
    taps = {'lf1s': (CARD, HITAG_S), 'tagtracer': (CARD, HITAG1), 'rwd-qt': (HITAG_S, HITAG1),
            'rdm6300': (CARD, OTHER_CARD)}
    desk(**{driver: driver for driver in taps})
    recorders = [start_recording(rfidctl, driver) for driver in taps]
    readers = [Reader(client, driver, desk.sims[driver]) for driver in taps]
    for turn in range(2):
        for reader in readers:
            tap([reader], taps[reader.model][turn])
    for recorder in recorders:
        recorder.process.send_signal(signal.SIGINT)
        result = recorder.finish()
        assert re.match(r'Saved \d+ bytes', result.out) and 'IDs' in result.err
        assert 'passwords' in result.err
    daemon.stop()

    replays = [Reader(client, f'{name}.{driver}', desk.simulate(
        f'{name}.{driver}', 'replay', recording=tmp_path / f'{name}.txt'))
        for name in taps for driver in (name, 'auto')]
    daemon.config.write_text(''.join(section(each.name, each.sim, Driver=each.name.split('.')[1])
                                     for each in replays))
    daemon.start()

    for reader in replays:
        for tag in taps[reader.name.split('.')[0]]:
            reader.expect_arrival(tag)
            reader.expect_removal(tag)
        reader.sim.wait_event('end')
        reader.wait()
        reader.expect_nothing_so_far()


def test_the_file_is_private_and_starts_with_what_a_report_needs(rfidctl, daemon, client, usb,
                                                                 simulate, tmp_path):
    usb.add(simulate('port', 'lf1s'), serial='SECRET1', RFIDD_DRIVER='auto')
    daemon.start()
    client.wait_reader('reader0')
    file = tmp_path / 'reader.txt'
    file.write_text('old')
    file.chmod(0o644)

    rfidctl('record', 'reader.txt', '--seconds', '0.3')

    text = file.read_text()
    assert file.stat().st_mode & 0o777 == 0o600
    assert re.match(rf'rfidd-recording 1\nversion: \d.*\nkernel: Linux {os.uname().release} .*\n'
                    r'adapter: 0403:6001 .* \(ftdi_sio\)\ndriver: lf1s\nfirmware: HitagS\n'
                    r'baud: 9600\n', text), text
    assert ' host AA 00 01 51 50 BB\n' in text and ' state ready\n' in text
    assert 'SECRET1' not in text
    assert 'Cannot save' in rfidctl.fails('record', 'missing/reader.txt')
    assert '--seconds takes seconds' in rfidctl.misused('record', 'x', '--seconds', 'soon')


def test_a_reader_can_be_recorded_while_it_is_probed_or_faulty(rfidctl, daemon, client, simulate,
                                                               tmp_path):
    sim = simulate('port', 'em18')
    daemon.config.write_text(section('front', sim, Driver='auto'))
    daemon.start()
    client.wait_reader('front', FaultCode='no-answer')
    recorder = start_recording(rfidctl, 'front')
    sim.place(*CARD)
    client.wait_reader('front')

    sim.unplug()

    assert 'ended early' in recorder.finish(1).err
    text = (tmp_path / 'front.txt').read_text()
    assert re.search(r'driver: auto\n.* state fault no-answer\n.* driver em18\n', text, re.DOTALL)
    received = bytes.fromhex(''.join(re.findall(r'^[\d.]+ reader (.*)', text, re.MULTILINE)))
    assert received == b'01026F6C3A3A'


def open_stream(client, name):
    _, descriptors = client.connection.call_with_unix_fd_list_sync(
        'org.rfidd', reader_path(name), 'org.rfidd.Reader1', 'Record', None, None,
        Gio.DBusCallFlags.NONE, -1, None, None)
    return socket.socket(fileno=descriptors.steal_fds()[0])


def test_a_recorder_that_does_not_read_delays_nothing(rfidctl, daemon, client, tmp_path):
    with BarePorts(daemon.config, {'front': 'id12'}) as ports:
        daemon.start(verbose=False)
        client.wait_reader('front')
        streams = [open_stream(client, 'front') for _ in range(4)]
        assert '4 programs are recording' in rfidctl.fails('record', 'fifth.txt')
        assert not (tmp_path / 'fifth.txt').exists()
        for stream in streams[1:]:
            stream.close()

        # Each byte is three characters, so this is more than the socket and the backlog hold.
        os.set_blocking(ports.masters['front'], True)
        flood = threading.Thread(target=os.write, daemon=True, args=(
            ports.masters['front'], bytes(250000) + frame('id12', CARD)))
        flood.start()
        assert client.next('TagDetected')[2] == CARD.id
        flood.join()

        lines = []
        with streams[0], streams[0].makefile() as stream:
            until(lambda: any(lines.append(line) or ' lost ' in line for line in stream), 'a gap')
        (tmp_path / 'gaps.txt').write_text(''.join(lines))
        Sim('replay', recording=tmp_path / 'gaps.txt').close()
        rfidctl('record', 'again.txt', '--seconds', '0.1')
        daemon.stop()
