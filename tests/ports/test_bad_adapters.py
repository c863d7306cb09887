"""Adapters that hang, stall or lack flow control, and ports that another program uses."""
import grp
import os
import socket
import subprocess
import termios
import threading

import pytest

from support.programs import BUILD, PATIENCE, until
from support.rig import CARD, OTHER_CARD, WITHOUT_OVERRIDE, tap


class Adapter:
    """Controls bad-adapter.c for one reader's port."""

    def __init__(self, daemon, reader, directory):
        self.folder = directory / 'adapter'
        self.folder.mkdir()
        daemon.env['LD_PRELOAD'] = f'{BUILD}/tests/ports/bad-adapter.so {daemon.env["LD_PRELOAD"]}'
        daemon.env.update(BAD_ADAPTER_PORT=reader.sim.device, BAD_ADAPTER_FOLDER=str(self.folder))

    def begin(self, trouble):
        (self.folder / trouble).touch()

    def end(self, trouble):
        (self.folder / trouble).unlink()

    def wait_until_in(self, call):
        until((self.folder / f'in-{call}').exists, f'the daemon to call {call}')


@pytest.fixture
def watchdog(daemon, tmp_path):
    """Returns a function that waits until the daemon has fed systemd's watchdog again."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(tmp_path / 'notify'))
        daemon.env.update(NOTIFY_SOCKET=str(tmp_path / 'notify'), WATCHDOG_USEC='1000000')
        messages = []

        # The socket holds only a few messages, and then blocks the sender.
        def collect():
            while message := listener.recv(4096):
                messages.append(message)

        def wait_until_fed():
            mark = len(messages)
            until(lambda: b'WATCHDOG=1' in messages[mark:], 'the watchdog to be fed')

        collector = threading.Thread(target=collect)
        collector.start()
        yield wait_until_fed
        listener.shutdown(socket.SHUT_RD)
        collector.join()


@pytest.mark.parametrize('call', ['open', 'close', 'tcsetattr', 'ioctl'])
def test_a_call_that_hangs_delays_only_its_own_reader(rig, watchdog, tmp_path, call):
    good = rig.add('good', 'lf1s')
    bad = rig.add('bad', 'rwd-qt')
    adapter = Adapter(rig.daemon, bad, tmp_path)
    rig.start()

    adapter.begin(f'hang-{call}')
    bad.sim.fault('silence', True)  # The daemon then reopens the port.
    adapter.wait_until_in(call)
    tap([good], CARD)
    watchdog()
    assert 'adapter has not responded' in bad.wait_fault('io-error')

    bad.sim.fault('silence', False)
    adapter.end(f'hang-{call}')
    bad.wait()
    tap([bad], CARD)


@pytest.mark.parametrize('call', ['open', 'close'])
def test_the_daemon_stops_while_a_port_hangs(rig, tmp_path, call):
    reader = rig.add('front', 'id12')
    adapter = Adapter(rig.daemon, reader, tmp_path)
    adapter.begin(f'hang-{call}')
    rig.daemon.start()
    if call == 'open':
        adapter.wait_until_in(call)
    else:
        reader.wait()

    rig.daemon.stop()
    assert (adapter.folder / f'in-{call}').exists()
    assert 'stopping without' not in rig.daemon.log


def test_a_port_that_epoll_refuses_still_gives_taps(rig, tmp_path):
    readers = [rig.add('front', 'lf1s'), rig.add('back', 'id12'), rig.add('side', 'lf1s')]
    adapter = Adapter(rig.daemon, readers[1], tmp_path)
    adapter.begin('no-epoll')
    rig.start()
    adapter.wait_until_in('epoll_ctl')
    tap(readers, CARD)


def test_a_reader_that_is_set_up_anew_waits_for_its_port_to_close(rig, tmp_path):
    reader = rig.add('front', 'id12')
    adapter = Adapter(rig.daemon, reader, tmp_path)
    rig.start()
    adapter.begin('hang-close')
    rig.daemon.config.write_text(rig.daemon.config.read_text() + 'RemovalMs=200\n')
    rig.daemon.process.send_signal(1)
    adapter.wait_until_in('close')
    reader.wait_gone()

    adapter.end('hang-close')
    reader.wait()
    assert 'in use' not in rig.daemon.log


def test_a_stalled_port_is_reopened_and_the_next_tap_is_fresh(rig, watchdog, tmp_path):
    reader = rig.add('front', 'id12')
    adapter = Adapter(rig.daemon, reader, tmp_path)
    rig.start()
    tap([reader], CARD)
    adapter.begin('stall')
    reader.sim.place(*OTHER_CARD)
    reader.sim.remove()
    rig.client.objects()
    log, signals = rig.daemon.log, len(rig.client.signals)

    reader.sim.wait_stats(lambda now: now['opens'] == 2, timeout=45 + PATIENCE)
    rig.client.objects()
    assert rig.client.signals[signals:] == []
    assert [line for line in rig.daemon.log[len(log):].splitlines() if 'stalled' not in line] == []

    # A tag that is named at once may have been lying there, so let the daemon run for a moment.
    watchdog()
    watchdog()
    tap([reader], CARD, initial=False)


@pytest.mark.parametrize('driver', ['rwd-qt', 'auto'])
def test_an_adapter_that_drops_flow_control_is_named(rig, tmp_path, driver):
    reader = rig.add('front', 'rwd-qt', Driver=driver)
    reader.sim.fault('no-cts', True)
    Adapter(rig.daemon, reader, tmp_path).begin('no-crtscts')
    rig.daemon.start()

    fault = reader.wait_fault('no-answer')
    assert f'adapter on {reader.sim.path} cannot do hardware flow control' in fault
    assert (reader.sim.stats()['bytes_received'] == 0) == (driver == 'rwd-qt')


def holding(device, program='cat'):
    with open(os.open(device, os.O_RDWR | os.O_NOCTTY)) as port:
        return subprocess.Popen([program], stdin=subprocess.PIPE, pass_fds=[port.fileno()])


def port_mode(device):
    with open(os.open(device, os.O_RDWR | os.O_NOCTTY)) as port:
        return termios.tcgetattr(port)


def test_a_port_that_is_open_without_a_lock_keeps_its_settings(rig):
    reader = rig.add('front', 'parallax')
    with holding(reader.sim.device) as holder:
        mode = port_mode(reader.sim.device)
        rig.daemon.start()
        assert f'cat (pid {holder.pid})' in reader.wait_fault('busy')
        assert port_mode(reader.sim.device) == mode
    reader.wait()
    assert port_mode(reader.sim.device) != mode


def assert_names_the_console(fault, reader):
    assert 'login console' in fault and 'dialout' not in fault
    assert f'serial-getty@{os.path.basename(reader.sim.device)}.service' in fault


def test_a_getty_on_the_port_is_named_with_the_cure(rig, tmp_path):
    reader = rig.add('front', 'id12')
    (tmp_path / 'agetty').symlink_to('/bin/cat')
    with holding(reader.sim.device, tmp_path / 'agetty'):
        rig.daemon.start()
        assert_names_the_console(reader.wait_fault('busy'), reader)


@pytest.mark.skipif(os.geteuid() != 0, reason='only root can give the port to another user')
def test_a_port_with_the_group_and_mode_of_a_console_gets_no_group_advice(rig):
    reader = rig.add('front', 'id12')
    os.chown(reader.sim.device, 1, grp.getgrnam('tty').gr_gid)
    os.chmod(reader.sim.device, 0o620)
    rig.daemon.start(wrapper=WITHOUT_OVERRIDE)
    assert_names_the_console(reader.wait_fault('forbidden'), reader)
