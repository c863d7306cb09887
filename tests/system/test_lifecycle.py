"""What systemd relies on: notifications, reloading and stopping."""
import signal
import socket

import pytest

from support.bus import MANAGER, reader_path
from support.programs import PATIENCE, until
from support.scene import WRITABLE, LongWrite, present, section

BADGE = ('em4100', '01026F6C3A')


class Notifications:
    """Our end of NOTIFY_SOCKET."""

    def __init__(self, channel):
        self.channel, self.lines = channel, []

    def next(self, prefix):
        """Returns the rest of the first such line that was not yet returned."""
        while not (found := [line for line in self.lines if line.startswith(prefix)]):
            self.lines += self.channel.recv(4096).decode().splitlines()
        self.lines.remove(found[0])
        return found[0].removeprefix(prefix)

    def wait_status(self, text):
        until(lambda: text in self.next('STATUS='), f'the status "{text}"')


@pytest.fixture
def notified(daemon, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
        channel.bind(str(tmp_path / 'notify'))
        channel.settimeout(PATIENCE)
        daemon.env['NOTIFY_SOCKET'] = channel.getsockname()
        yield Notifications(channel)


@pytest.fixture
def reload(daemon, notified):
    def with_configuration(text):
        daemon.config.write_text(text)
        daemon.process.send_signal(signal.SIGHUP)
        notified.next('RELOADING=1')
        notified.next('READY=1')
    return with_configuration


def start(daemon, notified, text):
    daemon.config.write_text(text)
    daemon.start()
    notified.next('READY=1')


def test_readiness_status_and_stopping_are_announced(daemon, notified, client, simulate):
    sim = simulate('front', 'lf1s')
    start(daemon, notified, section('front', sim))
    assert reader_path('front') in client.objects()
    notified.wait_status('1 ready')
    sim.unplug()
    notified.wait_status('0 ready')
    daemon.stop()
    notified.next('STOPPING=1')


def test_watchdog_is_fed_while_a_reader_is_stuck(daemon, notified, simulate):
    sim = simulate('gate', 'rwd-qt')
    sim.fault('no-cts', True)
    daemon.env['WATCHDOG_USEC'] = '400000'
    start(daemon, notified, section('gate', sim))
    assert [notified.next('WATCHDOG=') for _ in range(5)] == ['1'] * 5


def test_reload_applies_changes_and_leaves_other_readers_alone(daemon, notified, reload, client,
                                                               simulate):
    same, changed, dropped, added = (
        simulate(name, 'lf1s') for name in ('same', 'changed', 'dropped', 'added'))
    start(daemon, notified,
          section('same', same) + section('changed', changed) + section('dropped', dropped))
    tag = WRITABLE['lf1s']
    write = LongWrite(client, present(client, 'same', same, tag), same, tag)
    opens = same.stats()['opens']

    reload(section('added', added) + section('changed', changed, TagTypes='em4100')
           + section('same', same))
    client.wait_reader('added')
    client.wait_reader('changed', State='ready', TagTypes=['em4100'])
    client.wait_reader('dropped', Name=None)
    dropped.wait_stats(lambda now: not now['open'])

    assert write.call.result()['written'] == list(write.pages)
    assert same.stats()['opens'] == opens
    assert (len(client.named('TagDetected')), client.named('TagRemoved')) == (1, [])


@pytest.mark.parametrize('broken', ['[reader front\n', '[reader front]\nDevice={}\nDriver=lf2s\n'],
                         ids=['file', 'section'])
def test_broken_configuration_leaves_the_old_in_force(daemon, notified, reload, client, simulate,
                                                      broken):
    sim = simulate('front', 'lf1s')
    start(daemon, notified, section('front', sim))
    tag = present(client, 'front', sim, BADGE)
    logged = len(daemon.log)

    reload(broken.format(sim.path))
    assert str(daemon.config) in daemon.log[logged:]
    assert client.properties(reader_path('front')).get('Tags') == [tag]
    assert client.named('TagRemoved') == []

    reload(section('mended', sim))
    client.wait_reader('mended')


@pytest.mark.parametrize('driver', WRITABLE)
def test_stopping_finishes_the_page_and_tells_the_caller(daemon, client, simulate, driver):
    sim, tag = simulate('front', driver), WRITABLE[driver]
    daemon.config.write_text(section('front', sim))
    daemon.start()
    path = present(client, 'front', sim, tag)
    write = LongWrite(client, path, sim, tag)
    queued = client.begin(path, 'Read', 4, 1)
    waiting = client.begin(MANAGER, 'WaitForTag', 0, fresh=True)
    client.objects()

    daemon.stop()
    write.assert_stopped_between_pages()
    assert [call.wait().error.name for call in (queued, waiting)] == ['ReaderLost'] * 2
    assert client.next('TagRemoved')[3]['reason'] == 'reader-lost'


def test_stopping_does_not_wait_for_a_stuck_port(daemon, client, simulate):
    sim, tag = simulate('gate', 'rwd-qt'), WRITABLE['rwd-qt']
    daemon.config.write_text(section('gate', sim))
    daemon.start()
    path = present(client, 'gate', sim, tag)
    stuck = sim.after(1, 'fault no-cts on', only='write')
    call = client.begin(path, 'Write', 32, bytes(range(32)))
    sim.wait_trigger(stuck)

    daemon.stop()
    assert call.wait().error.name == 'ReaderLost'
    assert client.next('WriteFailed')[1]['unwritten']
