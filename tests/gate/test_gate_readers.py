"""The gate with the real daemon and a simulated reader."""
import contextlib

import pytest

from support.bus import reader_path
from support.gate import ID, OTHER_ID, OTHER_PRINTED
from support.programs import PATIENCE, until
from support.scene import Simulators, section


@pytest.fixture
def sim(tmp_path, daemon):
    with contextlib.ExitStack() as stack:
        reader = Simulators(tmp_path, stack)('front', 'lf1s')
        daemon.config.write_text(section('front', reader))
        yield reader


@pytest.fixture
def present(gate, sim, client):
    """Takes away what lies on the reader, presents a tag, and returns its entry."""
    def tap(tag_id=ID, kind='em4100'):
        sim.remove()
        client.wait_reader('front', State='ready', Tags=[])
        return gate.entry_after(lambda: sim.place(kind, tag_id))
    return tap


def test_tap_opens_and_beeps_and_other_programs_see_it_too(gate, daemon, sim, present, client):
    daemon.start()
    gate.start()
    entry = present()
    assert [entry[key] for key in ('door', 'reader', 'id', 'name', 'decision', 'action')] == [
        'front', 'front', ID, 'Key holder', 'granted', 'ok']
    assert gate.opened == [f'front {ID}']
    assert client.next('TagDetected')[2] == ID
    sim.wait_stats(lambda stats: (stats['beep_ms'], stats['led_ms']) == (60, [250, 0]))


def test_expired_badge_is_denied_and_the_log_says_why(gate, daemon, present):
    gate('add', OTHER_PRINTED, 'Trial member', '--until', '2024-01-31')
    daemon.start()
    gate.start()
    assert present(OTHER_ID)['reason'] == 'expired'
    assert gate('log', '--lines', '1').endswith(
        f'denied {OTHER_ID} = {OTHER_PRINTED} (Trial member) at front: the badge has expired; '
        'it was valid until 2024-01-31\n')
    assert gate.opened == []


def test_lying_tag_opens_nothing_across_starts_restarts_and_replugs(gate, daemon, sim, present,
                                                                    client):
    def replug():
        sim.unplug()
        until(lambda: reader_path('front') not in client.objects(), 'the reader to go')
        sim.plug()

    def wait_lying():
        client.wait_reader('front', Tags=[f'{reader_path("front")}/tag_{ID}'])
    sim.place('em4100', ID)
    gate.start()
    gate.wait_status('rfidd is not running')
    for event in (daemon.start, daemon.restart, replug):
        assert gate.entry_after(event)['reason'] == 'initial'
    gate.wait_status('rfidd', present=False)
    assert gate.opened == []
    assert present()['action'] == 'ok'

    gate.stop()
    wait_lying()
    gate.start()
    assert present(OTHER_ID)['reason'] == 'unknown'
    assert gate.opened == [f'front {ID}']


def test_add_takes_the_next_tap(gate, daemon, sim, client):
    daemon.start()
    client.wait_reader('front')
    adding = gate.spawn('add', '--tap', 'Visitor', '--doors', 'front')

    def present_again():
        sim.remove()
        client.wait_reader('front', Tags=[])
        sim.place('hitag-s', '21A5B473')
        client.wait_reader('front', Tags=[f'{reader_path("front")}/tag_21A5B473'])
        return adding.poll() is not None
    until(present_again, 'the tap to be taken')
    assert adding.communicate(timeout=PATIENCE)[0] == (
        'Added 21A5B473 (Visitor): Hitag or EM4x50, whole ID; doors front.\n')
    assert gate.fails('add', '--tap', '--timeout', '1').count('\n') == 2


def test_machine_runs_while_the_badge_lies_on_a_real_reader(gate, daemon, sim, present, doors):
    gate.configure(front={'Mode': 'while-present', 'GraceSeconds': 0})
    daemon.start()
    gate.start()
    for event, cause in ((sim.remove, 'removed'), (sim.unplug, 'reader-lost')):
        assert present()['action'] == 'ok' and doors.get('InSession') == (True,)
        event()
        assert doors.next('SessionEnded')[0] == cause
    doors.wait(State='locked', FaultCode='reader')
    sim.plug()
    assert doors.wait(FaultCode='')['State'] == 'locked'
