"""Many programs on one reader: turns, bounds, Cancel, Claim and clients that leave."""
import pytest

from integration.operations.rig import (EM4100, HITAG1, HITAG_S, READER, SPEED, pattern, twin)
from support.bus import MANAGER, spin
from support.programs import until
from support.scene import tag_path

PER_CLIENT, PER_READER = 32, 128
LONG = range(16, 64)


def begin_long_write(rig, client):
    """The reader goes at its true pace from here on, so this lasts for seconds."""
    trigger = rig.sim.before(1, 'set speed 1', only='write')
    call = client.begin(rig.path, 'Write', LONG.start, pattern(LONG))
    client.objects()
    rig.sim.wait_trigger(trigger)
    return call


def hurry(rig):
    rig.sim.set('speed', SPEED)


def written_pages(rig):
    return [each.data[4] for each in rig.sim.host_commands() if each.kind == 'write']


def test_operations_run_whole_and_take_turns_between_clients(rig, connect):
    rig.start('lf1s', HITAG_S)
    busy, late = connect(), connect()
    calls = [begin_long_write(rig, rig.client)]
    for client, firsts in ((busy, (2, 4, 6, 8)), (late, (10, 12))):
        calls += [client.begin(rig.path, 'Write', first, pattern([first, first + 1]))
                  for first in firsts]
        client.objects()
    hurry(rig)
    for call in calls:
        call.result()
    assert written_pages(rig) == [*LONG, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 8, 9]
    rig.assert_never_removed()


def test_queue_is_bounded_for_each_client_and_each_reader(rig, connect):
    rig.start('lf1s', HITAG_S)
    clients = [connect() for _ in range(PER_READER // PER_CLIENT + 1)]
    rig.sim.set('speed', 1)
    beep = rig.begin(READER, 'Beep', 5000)
    rig.client.objects()
    rig.sim.wait_event('command beep')
    waiting = []
    for client in clients[:-1]:
        waiting += [client.begin(rig.path, 'Read', 4, 1) for _ in range(PER_CLIENT)]
        assert client.refused(rig.path, 'Read', 4, 1).name == 'Busy'
    assert clients[-1].refused(rig.path, 'Read', 4, 1).name == 'Busy'
    assert not any(call.done for call in waiting)

    clients[0].call(MANAGER, 'Cancel')
    admitted = clients[-1].begin(rig.path, 'Read', 4, 1)
    for client in clients[1:-1]:
        client.call(MANAGER, 'Cancel')
    assert {call.wait().error.name for call in waiting} == {'Failed'}
    beep.result()
    assert bytes(admitted.result()) == bytes(4)


def test_cancel_ends_the_callers_waiting_operations_only(rig, connect):
    rig.start('lf1s', HITAG_S)
    other = connect()
    running = begin_long_write(rig, rig.client)
    waiting = rig.begin('Write', 4, pattern([4]))
    others = other.begin(rig.path, 'Write', 5, pattern([5]))
    other.objects()
    rig.call(MANAGER, 'Cancel')
    assert waiting.wait().error.name == 'Failed'
    hurry(rig)
    assert running.result()['written'] == list(LONG)
    others.result()
    assert written_pages(rig) == [*LONG, 5]


def test_leaving_clients_write_is_finished_and_its_waiting_ones_are_dropped(rig, connect):
    rig.start('lf1s', HITAG_S)
    leaver = connect()
    begin_long_write(rig, leaver)
    leaver.begin(rig.path, 'Write', 4, pattern([4]))
    leaver.objects()
    leaver.close()
    rig.sim.before(20, f'set speed {SPEED}', only='write')
    assert rig.read(LONG.start, len(LONG)) == pattern(LONG)
    assert rig.read(4) == bytes(4)
    assert written_pages(rig) == list(LONG)


def test_operation_that_waited_past_its_time_never_begins(rig):
    rig.start('lf1s', HITAG_S)
    running = begin_long_write(rig, rig.client)
    assert rig.refused('Write', 4, pattern([4]), timeout_ms=50).name == 'Timeout'
    assert not running.done
    hurry(rig)
    running.result()
    assert rig.read(4) == bytes(4)


def test_write_that_runs_out_of_time_stops_and_says_how_far_it_came(rig):
    rig.start('lf1s', HITAG_S, settings={'tag-ms': 100})
    rig.sim.set('speed', 1)
    assert rig.refused('Write', LONG.start, pattern(LONG), timeout_ms=2000).name == 'Timeout'
    _, told = rig.client.next('WriteFailed')
    hurry(rig)
    held = {page for page in LONG if rig.read(page) == pattern([page])}
    assert told['unwritten'] and set(told['unwritten']) == set(LONG) - held
    assert set(told['written'] + told['unknown']) == held


def test_waiting_operations_do_not_reach_the_next_tag(rig):
    rig.start('rwd-qt', HITAG1)
    rig.sim.before(3, 'place %s %s' % twin(HITAG1), only='read')
    calls = [rig.begin('Read', 16, 48)] + [rig.begin('Write', 40, pattern([40])) for _ in range(3)]
    assert {call.wait().error.name for call in calls} == {'TagLost'}
    assert rig.sent('write') == []


def test_unplug_answers_the_running_and_the_waiting(rig, connect):
    rig.start('lf1s', HITAG_S)
    other = connect()
    calls = [begin_long_write(rig, rig.client), other.begin(READER, 'Beep', 10),
             other.begin(rig.path, 'Dump')]
    other.objects()
    rig.sim.unplug()
    assert [call.wait().error.name for call in calls] == ['ReaderLost'] * 3


def test_busy_client_does_not_blind_the_reader(rig):
    rig.start('lf1s', HITAG_S)
    rig.sim.before(3, 'place %s %s add' % EM4100, only='read')
    calls = [rig.begin('Read', 4, 4) for _ in range(PER_CLIENT)]
    spin(lambda: len(rig.client.named('TagDetected')) == 2, 'the second tag')
    calls[-1].result()
    kinds = rig.sent()
    reads = [at for at, name in enumerate(kinds) if name == 'hitag-s-read-page']
    assert kinds[reads[0]:reads[-1]].count('em4100-id') >= len(calls) - 1
    assert rig.client.named('TagRemoved') == []


@pytest.mark.parametrize('ending', ['release', 'exit', 'unplug'])
def test_claim_keeps_others_out_until_it_ends(rig, connect, ending):
    rig.start('lf1s')
    claimer = connect()
    claimer.call(READER, 'Claim')
    claimer.call(READER, 'Claim')
    rig.present(HITAG_S)
    assert rig.client.next('TagDetected')[0] == tag_path('bench', HITAG_S.id)
    for call in (('Read', 4, 1), ('Halt',), (READER, 'Beep', 5), (READER, 'Claim'),
                 (READER, 'Release')):
        assert rig.refused(*call).name == 'Busy', call
    claimer.call(rig.path, 'Write', 4, pattern([4]))

    if ending == 'release':
        claimer.call(READER, 'Release')
    elif ending == 'exit':
        claimer.close()
        until(lambda: not rig.begin(READER, 'Release').wait().error, 'the claim to end')
    else:
        rig.sim.unplug()
        rig.client.next('TagRemoved')
        rig.sim.plug()
        rig.wait(Tags=[rig.path])
    assert rig.read(4) == pattern([4])


def test_claim_waits_for_the_running_operation_and_turns_the_waiting_away(rig, connect):
    rig.start('lf1s', HITAG_S)
    claimer = connect()
    running = begin_long_write(rig, rig.client)
    waiting = rig.begin('Write', 4, pattern([4]))
    rig.client.objects()
    claim = claimer.begin(READER, 'Claim')
    claimer.objects()
    assert not claim.done
    hurry(rig)
    claim.result()
    assert rig.holds(LONG.start, len(LONG)) == pattern(LONG).hex().upper()
    running.result()
    assert waiting.wait().error.name == 'Busy'
