"""Sleeping and waking, as logind announces them."""
import signal

import pytest

from support.bus import MANAGER, spin
from support.scene import WRITABLE, LongWrite, present
from support.system import SUPERUSER

BADGE, LATER_BADGE = ('em4100', '01026F6C3A'), ('em4100', '3501D5CBEE')


def start(system, sim):
    logind = system.logind()
    member = system.start(front=sim)
    assert spin(logind.held, 'the inhibitor') == [('sleep', 'delay')]
    return logind, member


@pytest.mark.parametrize('driver', WRITABLE)
def test_page_being_written_is_finished_before_sleep(system, simulate, driver):
    sim, tag = simulate('front', driver), WRITABLE[driver]
    logind, member = start(system, sim)
    root, polkit = system.connect(SUPERUSER), system.polkit()
    polkit.granted.add('org.rfidd.write')
    write = LongWrite(root, present(member, 'front', sim, tag), sim, tag, polkit)

    logind.suspend()
    writes_at_sleep = sim.stats()['tag_writes']
    write.assert_stopped_between_pages()
    assert member.next('TagRemoved')[3]['reason'] == 'suspend'

    logind.resume()
    assert logind.held() == [('sleep', 'delay')]
    path = present(member, 'front', sim, tag)
    assert [each.args[3]['initial'] for each in member.named('TagDetected')] == [False, True]
    assert bytes(member.call(path, 'Read', 32, 1)) == write.pages[32]
    assert sim.stats()['tag_writes'] == writes_at_sleep


@pytest.mark.parametrize('driver', ['tagtracer', 'rdm6300', 'id12'])
def test_no_tag_is_reported_from_before_waking(system, simulate, driver):
    sim = simulate('front', driver, settings={'stale-bytes': True})
    logind, member = start(system, sim)
    logind.suspend()
    system.daemon.process.send_signal(signal.SIGSTOP)
    try:
        sim.restart()
        sent = sim.stats()['bytes_sent']
        sim.place(*BADGE)
        sim.wait_stats(lambda now: now['bytes_sent'] >= sent + (16 if driver == 'id12' else 60))
        sim.remove()
    finally:
        system.daemon.process.send_signal(signal.SIGCONT)

    logind.resume()
    member.wait_reader('front')
    sim.place(*LATER_BADGE)
    assert member.next('TagDetected')[1:3] == LATER_BADGE


def test_reader_is_identified_again_after_each_sleep(system, simulate):
    sim = simulate('front', 'lf1s')
    logind, member = start(system, sim)
    waiting = member.begin(MANAGER, 'WaitForTag', 0, fresh=True)
    for version in 'Second', 'Third':
        logind.suspend()
        sim.set('version', version)
        logind.resume()
        member.wait_reader('front', State='ready', Firmware=version)
    sim.place(*BADGE)
    assert waiting.result()[1:] == BADGE


def test_waking_counts_even_where_the_sleep_was_not_announced(system, simulate):
    """As for a daemon that starts after logind's announcement."""
    sim = simulate('front', 'lf1s')
    logind, member = start(system, sim)
    sim.set('version', 'Second')
    logind.resume()
    member.wait_reader('front', State='ready', Firmware='Second')


def test_stuck_reader_does_not_keep_the_machine_awake(system, simulate):
    sim = simulate('front', 'rwd-qt')
    logind, member = start(system, sim)
    path = present(member, 'front', sim, WRITABLE['rwd-qt'])
    sim.fault('no-cts', True)
    call = member.begin(path, 'Dump')
    member.objects()
    logind.suspend()
    assert call.wait().error.name == 'ReaderLost'

    sim.fault('no-cts', False)
    logind.resume()
    member.wait_reader('front')
