"""Each limit lets in all that it promises, and refuses the next at once."""
import os
import signal
import subprocess
import time

from gi.repository import GLib

from support.bare_ports import BarePorts
from support.bus import MANAGER, reader_path, spin
from support.frames import frame
from support.programs import PATIENCE, RFIDD
from support.raw_client import RawClient, message
from support.rig import CARD, HITAG_S, present
from support.scene import tag_path

MEBIBYTE = 1 << 20


def begin_many(client, count, *call):
    """Returns once the daemon has them all, and has refused none."""
    calls = [client.begin(*call) for _ in range(count)]
    client.objects()
    assert [call.error for call in calls if call.done] == []
    return calls


def assert_busy(client, limit, *call):
    error = client.refused(*call)
    assert error.name == 'Busy' and str(limit) in error.message, error


def test_a_client_may_have_64_waits_and_all_together_1024(rig, connect):
    wait = MANAGER, 'WaitForTag', 0
    reader = rig.add('front', 'id12')
    rig.start()
    first, leaver, *others = (connect() for _ in range(16))

    calls = begin_many(first, 64, *wait)
    assert_busy(first, 64, *wait)
    begin_many(leaver, 64, *wait)
    for client in others:
        calls += begin_many(client, 64, *wait)
    assert_busy(rig.client, 1024, *wait)

    leaver.close()
    spin(lambda: rig.client.refused(MANAGER, 'WaitForTag', 1).name == 'Timeout', 'room')
    calls += begin_many(rig.client, 64, *wait)
    present([reader], CARD)
    assert [call.result()[2] for call in calls] == [CARD.id] * 1024


def test_a_client_may_queue_32_operations_and_a_reader_holds_128(rig, connect):
    slow, other = rig.add('slow', 'lf1s'), rig.add('other', 'lf1s')
    beep = slow.path, 'Beep', 1
    rig.start()
    present([slow], HITAG_S)
    slow.sim.set('tag-ms', 250)
    dumper, first, *others = (connect() for _ in range(5))
    dumper.begin(tag_path(slow.name, HITAG_S.id), 'Dump')
    dumper.next('Progress')

    served = begin_many(first, 32, *beep)
    assert_busy(first, 32, *beep)
    cancelled = [call for client in others for call in begin_many(client, 32, *beep)]
    assert_busy(rig.client, 128, *beep)
    first.call(other.path, 'Beep', 1)

    for client in others:
        client.call(MANAGER, 'Cancel')
    served += begin_many(rig.client, 1, *beep)
    slow.sim.set('tag-ms', 0)
    dumper.close()
    assert {call.wait().error.name for call in cancelled} == {'Failed'}
    assert [call.wait().error for call in served] == [None] * 33
    assert slow.sim.stats()['beep_ms'] == 33


def test_a_client_may_send_128_calls_while_the_daemon_is_held_up(rig, connect):
    listing = MANAGER, 'ListPorts'
    hasty = connect()
    rig.start()
    rig.daemon.config.unlink()
    os.mkfifo(rig.daemon.config)

    # The main loop waits in the reload until the pipe is closed.
    rig.daemon.process.send_signal(signal.SIGHUP)
    with rig.daemon.config.open('w'):
        calls = [hasty.begin(*listing) for _ in range(128)]
        assert_busy(hasty, 128, *listing)
        calls.append(rig.client.begin(*listing))

    assert [call.result() for call in calls] == [[]] * 129
    assert hasty.call(*listing) == []


def test_calls_that_want_no_reply_are_served_up_to_128_a_second(rig, bus):
    def unanswered(interface, method, body=None):
        return message(reader.path, interface, method, body, wants_reply=False)
    reader = rig.add('front', 'id12')
    rig.start()
    began = time.monotonic()

    with RawClient(bus) as client:
        client.send([unanswered('org.rfidd.Reader1', 'SetEnabled', GLib.Variant('(b)', (False,))),
                     *[unanswered('org.freedesktop.DBus.Introspectable', 'Introspect')] * 100,
                     # GDBus replies to each of these that gets through.
                     *[unanswered('org.rfidd.Reader1', 'NoSuchMethod')] * 2000])
        reader.wait(State='disabled')
        rig.client.objects()
        client.send([message(MANAGER, 'org.rfidd.Manager1', 'TheEnd')])
        replies = client.receive_until(b'TheEnd', b'Error.Busy')

    assert b'<node' not in replies
    assert replies.count(b'NoSuchMethod') <= 128 * (time.monotonic() - began + 2)


def test_128_changes_of_readers_may_wait_for_the_disk(rig, connect):
    reader = rig.simulate('front', 'id12')
    clients = [connect() for _ in range(4)]
    rig.start()

    rig.daemon.process.send_signal(signal.SIGSTOP)
    try:
        calls = [client.begin(MANAGER, 'AddReader', reader.sim.path, 'id12', name=f'r{n}.{turn}')
                 for n, client in enumerate(clients) for turn in range(100)]
        for client in clients:
            client.has_daemon()
    finally:
        rig.daemon.process.send_signal(signal.SIGCONT)

    errors = [call.error for call in calls if call.wait().error]
    assert 0 < len(errors) <= len(calls) - 128
    assert {(error.name, '128' in error.message) for error in errors} == {('Busy', True)}
    name, = rig.reader_names()
    assert reader_path(name) in [call.value for call in calls]


def test_arguments_may_have_64_kib(rig):
    rig.start()

    # The name's closing zero counts.
    longest = rig.client.refused(MANAGER, 'RemoveReader', 'x' * 65535)
    too_long = rig.client.refused(MANAGER, 'RemoveReader', 'x' * 65536)

    assert longest.name == 'InvalidArgs' and 'No reader' in longest.message
    assert too_long.name == 'InvalidArgs' and '65536' in too_long.message


def test_a_configuration_file_may_have_1_mib(rig):
    def check(size):
        rig.daemon.config.write_text('\n[reader last]\nDevice=/none/a\n'.rjust(size, '#'))
        return subprocess.run([RFIDD, '--check-config', '--config', rig.daemon.config],
                              env=rig.daemon.env, capture_output=True, text=True, timeout=PATIENCE)

    largest, too_large = check(MEBIBYTE), check(MEBIBYTE + 1)

    assert largest.returncode == 0 and '/none/a' in largest.stdout
    assert too_large.returncode == 1 and '1 MiB' in too_large.stderr


def test_the_state_may_have_4_mib_and_must_be_a_plain_file(rig):
    state = rig.daemon.state / 'readers.state'
    rig.daemon.state.mkdir()
    text = '\n[rfidd]\nVersion=1\n[record 1]\nName=last\nDevice=/none/a\nAdoptedDriver=id12\n'

    def start():
        rig.restart()
        return [port['name'] for port in rig.ports()]

    state.write_text(text.rjust(4 * MEBIBYTE, '#'))
    assert start() == ['last']
    state.write_text(text.rjust(4 * MEBIBYTE + 1, '#'))
    assert start() == [] and '4 MiB' in rig.daemon.log
    state.unlink()
    os.mkfifo(state)
    assert start() == [] and 'plain file' in rig.daemon.log


def test_each_of_64_readers_reports_and_takes_calls(rig):
    with BarePorts(rig.daemon.config, {f'r{n}': 'id12' for n in range(64)}) as ports:
        rig.start()
        for name, master in ports.masters.items():
            rig.client.wait_reader(name)
            os.write(master, frame('id12', CARD))
            assert rig.client.next('TagDetected')[0] == tag_path(name, CARD.id)

        for name in ports.masters:
            rig.client.call(reader_path(name), 'Claim')
        rig.client.call(reader_path('r63'), 'SetEnabled', False)

        rig.client.wait_reader('r63', State='disabled')
        rig.daemon.stop()
