"""One arrival and one removal for each presentation, and which arrivals are fresh."""
import signal
import time

import pytest

from support.bus import MANAGER
from support.rig import (ANNOUNCING, CARD, COMMANDED, HITAG1, HITAG2, HITAG_S, MODELS, OTHER_CARD,
                         REPEATING, TELLING_REMOVAL, THIRD_CARD, present, tap, wait_chances,
                         withdraw)


def test_a_held_card_arrives_once_and_leaves_once(rig):
    readers = rig.add_each(TELLING_REMOVAL)
    clock = next(reader for reader in readers if reader.model == 'rdm6300')
    rig.start()

    present(readers, CARD)
    wait_chances([clock], 4000 // 65)

    for reader in readers:
        reader.expect_nothing_so_far()
    withdraw(readers, CARD)
    tap(readers, OTHER_CARD)


def test_three_missed_polls_are_no_removal(rig):
    readers = [rig.add('lf1s', 'lf1s', TagTypes='em4100'), rig.add('rwd-qt', 'rwd-qt'),
               *(rig.add(model, model, settings={'repeat-ms': 50})
                 for model in ('tagtracer', *REPEATING))]
    readers[1].sim.preset(0, '00')  # No polling delay
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.sim.fault('miss', 3)
    wait_chances(readers)
    for reader in readers:
        reader.expect_nothing_so_far()


def test_a_slow_reader_has_three_chances_however_long_they_take(rig):
    readers = [rig.add('rwd-qt', 'rwd-qt', settings={'skip-delay': False}),
               rig.add('tagtracer', 'tagtracer', settings={'repeat-ms': 400})]
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.sim.fault('miss', 2)
    wait_chances(readers, 4)
    for reader in readers:
        reader.expect_nothing_so_far()
    withdraw(readers, CARD)


def test_the_same_card_again_is_a_second_arrival(rig):
    readers = rig.add_each(MODELS)
    rig.start()

    tap(readers, CARD)
    assert rig.client.refused(MANAGER, 'WaitForTag', 2000).name == 'Timeout'
    tap(readers, CARD, initial=False)


def test_a_tag_that_lay_there_at_the_start_is_initial_until_the_field_was_empty(rig):
    readers = rig.add_each(TELLING_REMOVAL)
    readers += [rig.add(f'auto-{model}', model, Driver='auto') for model in (*COMMANDED, 'rdm6300')]
    for reader in readers:
        reader.sim.place(*CARD)
    rig.start()

    for reader in readers:
        reader.expect_arrival(CARD, initial=True)
    withdraw(readers, CARD)
    tap(readers, CARD, initial=False)


def test_bytes_from_before_the_open_are_no_tag(rig):
    readers = rig.add_each(('tagtracer', *REPEATING, *ANNOUNCING), settings={'stale-bytes': True})
    for reader in readers:
        reader.sim.place(*CARD)
    for reader in readers:
        enough = 12 * 3 if reader.model in TELLING_REMOVAL else 10
        reader.sim.wait_stats(lambda stats: stats['bytes_sent'] >= enough)
        reader.sim.remove()
    rig.start()

    tap(readers, OTHER_CARD)


def test_frames_that_queued_in_a_stall_are_no_fresh_tag(rig):
    readers = rig.add_each(MODELS)
    clock = next(reader for reader in readers if reader.model == 'rdm6300')
    rig.start()
    fresh = rig.client.begin(MANAGER, 'WaitForTag', 0, fresh=True)
    rig.client.objects()

    rig.daemon.process.send_signal(signal.SIGSTOP)
    try:
        for reader in readers:
            reader.sim.place(*CARD)
        wait_chances([clock], 3000 // 65)
        for reader in readers:
            reader.sim.remove()
        time.sleep(0.1)  # Part of the stall: the last frames are still on the wire.
    finally:
        rig.daemon.process.send_signal(signal.SIGCONT)

    assert rig.client.refused(MANAGER, 'WaitForTag', 1000, fresh=True).name == 'Timeout'
    assert not fresh.done
    for reader in readers:
        assert f'{reader.name}: rfidd or the serial adapter stalled for' in rig.daemon.log
    tap(readers, OTHER_CARD)
    tap(readers, THIRD_CARD, initial=False)


def test_another_card_replaces_the_first(rig):
    readers = rig.add_each(MODELS, RemovalMs=60000)
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.sim.place(*OTHER_CARD)
    for reader in readers:
        reader.expect_removal(CARD, 'replaced')
        reader.expect_arrival(OTHER_CARD)


def test_an_announcement_after_half_a_second_is_a_new_presentation(rig):
    readers = rig.add_each(ANNOUNCING, settings={'repeat-ms': 800}, RemovalMs=60000)
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.expect_removal(CARD, 'replaced')
        reader.expect_arrival(CARD)


def test_removal_ms_holds_a_tag_that_long(rig):
    readers = rig.add_each(['lf1s', 'rdm6300', 'id12'], RemovalMs=1500)
    rig.start()

    seen_at = min(details['boottime-usec'] for details in present(readers, CARD)) / 1e6
    for reader in readers:
        reader.sim.remove()
    rig.client.next('TagRemoved')

    assert time.clock_gettime(time.CLOCK_BOOTTIME) - seen_at >= 1.5
    for reader in readers:
        reader.expect_removal(CARD)


def test_confirm_sets_how_many_reads_make_a_tag(rig):
    reader = rig.add('front', 'lf1s', Confirm=4)
    rig.start()

    for card, polls in (CARD, 3), (OTHER_CARD, 4):
        # A pause in the polling lets both triggers count from the same poll.
        reader.call('SetEnabled', False)
        reader.sim.before(1, f'place {card.type} {card.id}', only='em4100-id')
        gone = reader.sim.after(polls, 'remove', only='em4100-id')
        reader.call('SetEnabled', True)
        reader.sim.wait_trigger(gone)

    reader.expect_arrival(OTHER_CARD)


def test_an_em4100_and_a_hitag_in_one_wallet_are_both_present(rig):
    reader = rig.add('front', 'lf1s')
    rig.start()
    present([reader], CARD)

    reader.sim.place(*HITAG_S, add=True)
    reader.expect_arrival(HITAG_S)
    wait_chances([reader])
    assert len(reader.wait()['Tags']) == 2

    reader.sim.remove(*CARD)
    reader.expect_removal(CARD)
    withdraw([reader], HITAG_S)


@pytest.mark.parametrize('cause', ['allow list', 'tag password'])
def test_a_refused_tag_is_reported_once_and_without_its_id(rig, cause):
    tag = HITAG1 if cause == 'allow list' else HITAG2
    reader = rig.add('front', 'rwd-qt', sees=tag.type)
    if cause == 'allow list':
        reader.sim.preset(20, '11223344FFFFFFFF')
    else:
        reader.sim.poke(*tag, 3, '06010203')
    rig.start()

    for _ in range(2):
        reader.sim.place(*tag)
        name, _, (reason, details) = reader.next_signal()
        assert (name, reason) == ('TagRejected', 'refused')
        assert (details.pop('reader'), details.pop('initial')) == ('front', False)
        assert list(details) == ['boottime-usec']
        wait_chances([reader], 4)
        reader.sim.remove()
        wait_chances([reader], 12)
        reader.expect_nothing_so_far()
