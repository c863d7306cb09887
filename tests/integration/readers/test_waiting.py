"""WaitForTag and Cancel."""
import time

from gi.repository import GLib

from support.bus import MANAGER
from support.rig import CARD, OTHER_CARD, present, withdraw
from support.scene import tag_path


def begin_wait(client, **options):
    """Returns once the daemon has the call."""
    call = client.begin(MANAGER, 'WaitForTag', 0, **options)
    client.objects()
    return call


def test_a_wait_returns_the_next_tag_and_then_the_one_that_is_present(rig):
    reader = rig.add('front', 'lf1s')
    rig.start()
    calls = [begin_wait(rig.client) for _ in range(3)]
    assert not any(call.done for call in calls)

    present([reader], CARD)

    answer = (tag_path('front', CARD.id), *CARD)
    assert [call.result() for call in calls] == [answer] * 3
    assert rig.client.call(MANAGER, 'WaitForTag', 1) == answer


def test_a_fresh_wait_passes_over_present_and_initial_tags(rig):
    reader = rig.add('front', 'lf1s')
    reader.sim.place(*CARD)
    rig.start()
    reader.expect_arrival(CARD, initial=True)
    call = begin_wait(rig.client, fresh=True)

    reader.call('SetEnabled', False)
    reader.call('SetEnabled', True)
    reader.expect_removal(CARD, 'disabled')
    reader.expect_arrival(CARD, initial=True)
    withdraw([reader], CARD)
    present([reader], OTHER_CARD)

    assert call.result()[2] == OTHER_CARD.id


def test_a_wait_for_one_reader_ignores_the_others_and_outlasts_its_absence(rig):
    front, back = rig.add('front', 'lf1s'), rig.add('back', 'lf1s')
    back.sim.unplug()
    rig.daemon.start()
    front.wait()
    call = begin_wait(rig.client, reader='back')

    present([front], CARD)
    back.sim.plug()
    back.sim.place(*OTHER_CARD)

    assert call.result() == (tag_path('back', OTHER_CARD.id), *OTHER_CARD)


def test_a_wait_ends_with_timeout_and_not_before(rig):
    rig.start()
    began = time.monotonic()
    assert rig.client.refused(MANAGER, 'WaitForTag', 300).name == 'Timeout'
    assert time.monotonic() - began >= 0.3

    longest = rig.client.begin(MANAGER, 'WaitForTag', GLib.MAXUINT32)
    rig.client.refused(MANAGER, 'WaitForTag', 50)
    assert not longest.done


def test_wrong_options_are_refused_by_name(rig):
    rig.add('front', 'id12')
    rig.start()

    for options, named in [({'reader': 'frnt'}, 'frnt'), ({'reader': ''}, 'reader'),
                           ({'reader': 1}, 'reader'), ({'fresh': 'yes'}, 'fresh'),
                           ({'flesh': True}, 'flesh')]:
        error = rig.client.refused(MANAGER, 'WaitForTag', 0, **options)
        assert error.full_name == 'org.freedesktop.DBus.Error.InvalidArgs', options
        assert named in error.message


def test_cancel_and_leaving_end_only_the_callers_own_waits(rig, connect):
    reader = rig.add('front', 'id12')
    rig.start()
    canceller, leaver = connect(), connect()
    kept = begin_wait(rig.client)
    cancelled = [begin_wait(canceller), begin_wait(canceller, fresh=True)]
    begin_wait(leaver)

    canceller.call(MANAGER, 'Cancel')
    canceller.call(MANAGER, 'Cancel')
    leaver.close()

    assert [call.wait().error.full_name for call in cancelled] == ['org.rfidd.Error.Failed'] * 2
    present([reader], CARD)
    assert kept.result()[2] == CARD.id


def test_stopping_answers_waits_and_removes_tags(rig):
    reader = rig.add('front', 'lf1s')
    rig.start()
    present([reader], CARD)
    call = begin_wait(rig.client, fresh=True)

    rig.daemon.stop()

    assert call.wait().error.name == 'ReaderLost'
    reader.expect_removal(CARD, 'reader-lost')
