"""SetEnabled and SetTagTypes, and how long each lasts."""
from support.rig import (CARD, COMMANDED, HITAG1, HITAG2, HITAG_S, MCRF200, MODELS, OTHER_CARD,
                         TELLING_REMOVAL, present, tap, wait_chances, withdraw)


def replug(readers):
    for reader in readers:
        reader.sim.unplug()
    for reader in readers:
        reader.wait_gone()
        reader.sim.plug()


def test_a_disabled_reader_reports_nothing_and_finds_its_tag_again_as_initial(rig):
    readers = rig.add_each(TELLING_REMOVAL)
    lf1s, tagtracer, rwd_qt = (reader.sim for reader in readers[:3])
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.call('SetEnabled', False)
        reader.expect_removal(CARD, 'disabled')
        assert reader.wait(State='disabled')['Tags'] == []
    lf1s.wait_stats(lambda stats: not stats['antenna'])
    tagtracer.wait_stats(lambda stats: not stats['field'])
    wait_chances([readers[3]])

    for reader in readers:
        reader.expect_nothing_so_far()
        reader.call('SetEnabled', True)
    for reader in readers:
        reader.expect_arrival(CARD, initial=True)
    withdraw(readers, CARD)
    tap(readers, CARD, initial=False)
    assert rwd_qt.stats()['eeprom_writes'] == 0


def test_a_tag_shown_to_a_disabled_reader_is_not_reported_later(rig):
    readers = rig.add_each(MODELS)
    rig.start()
    for reader in readers:
        reader.call('SetEnabled', False)
        reader.sim.place(*CARD)
    wait_chances([readers[MODELS.index('parallax')]], 3)
    for reader in readers:
        reader.sim.remove()

    for reader in readers:
        reader.call('SetEnabled', True)

    tap(readers, OTHER_CARD)


def test_disabled_lasts_through_a_replug_and_a_restart_and_so_does_enabled(rig):
    readers = rig.add_each((*COMMANDED, 'id12'))
    rig.start()
    for reader in readers:
        reader.call('SetEnabled', False)

    replug(readers)
    for reader in readers:
        reader.wait(State='disabled')
    rig.daemon.restart()
    for reader in readers:
        reader.wait(State='disabled')
        reader.call('SetEnabled', True)

    rig.restart()
    tap(readers, CARD)


def test_only_the_chosen_types_are_reported(rig):
    readers = rig.add_each(['lf1s', 'tagtracer'])
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.call('SetTagTypes', ['hitag1'])
        reader.expect_removal(CARD, 'types-changed')
        assert reader.wait()['TagTypes'] == ['hitag1']
    wait_chances(readers)
    tap(readers, HITAG1)


def test_a_tag_that_a_change_of_types_reveals_is_initial(rig):
    readers = rig.add_each(['lf1s', 'tagtracer'], TagTypes='hitag1')
    readers.append(rig.add('rwd-qt', 'rwd-qt', sees='hitag1'))
    rig.start()
    for reader in readers:
        reader.sim.place(*CARD)

    wait_chances(readers, 4)
    for reader in readers:
        reader.call('SetTagTypes', ['em4100'])
    for reader in readers:
        reader.expect_arrival(CARD, initial=True)


def test_a_hitag_s_does_not_pass_for_a_hitag_1_when_only_that_is_wanted(rig):
    readers = rig.add_each(['lf1s', 'rwd-qt'], sees='hitag1', TagTypes='hitag1')
    rig.start()

    for reader in readers:
        reader.sim.place(*HITAG_S)
    wait_chances(readers, 12)
    tap(readers, HITAG1)


def test_types_last_through_a_restart_unless_the_configuration_has_its_own(rig):
    free, bound = rig.add('free', 'lf1s'), rig.add('bound', 'lf1s', TagTypes='em4100')
    rig.start()
    for reader in free, bound:
        reader.call('SetTagTypes', ['hitag-s'])

    replug([free, bound])
    assert free.wait()['TagTypes'] == bound.wait()['TagTypes'] == ['hitag-s']
    rig.restart()
    assert (free.wait()['TagTypes'], bound.wait()['TagTypes']) == (['hitag-s'], ['em4100'])


def test_an_rwd_qt_changes_family_when_asked_and_at_no_other_time(rig):
    reader = rig.add('front', 'rwd-qt', sees='hitag1')
    rig.start()
    reader.call('SetTagTypes', ['hitag-s'])
    assert reader.sim.stats()['eeprom_writes'] == 0

    for tag in HITAG2, MCRF200, CARD:
        reader.call('SetTagTypes', [tag.type])
        assert reader.wait()['TagTypes'] == [tag.type]
        tap([reader], tag)
    writes = reader.sim.stats()['eeprom_writes']

    reader.call('SetTagTypes', ['em4100'])
    replug([reader])
    reader.wait()
    rig.restart()
    tap([reader], CARD)
    assert reader.sim.stats()['eeprom_writes'] == writes


def test_a_configured_family_is_written_once(rig):
    reader = rig.add('front', 'rwd-qt', sees='mcrf200', TagTypes='em4100')
    rig.start()
    tap([reader], CARD)
    writes = reader.sim.stats()['eeprom_writes']

    replug([reader])
    reader.wait()
    rig.restart()

    tap([reader], CARD)
    assert reader.sim.stats()['eeprom_writes'] == writes


def test_a_family_that_cannot_be_stored_is_a_fault_and_is_not_tried_on_a_timer(rig):
    reader = rig.add('front', 'rwd-qt', sees='hitag1', TagTypes='hitag2')
    reader.sim.fault('eeprom-error', True)
    rig.daemon.start()

    assert 'EEPROM' in reader.wait_fault('eeprom')
    tries = reader.sim.stats()['command_counts']['reader-type']
    wait_chances([reader], 3)
    assert reader.sim.stats()['command_counts']['reader-type'] == tries


def test_wrong_types_are_refused_with_the_right_ones(rig):
    lf1s, rwd_qt, id12 = readers = rig.add_each(['lf1s', 'rwd-qt', 'id12'])
    rig.start()
    before = [reader.wait()['TagTypes'] for reader in readers]

    for reader, types, name, hint in [
        (lf1s, [], 'InvalidArgs', 'hitag-s'), (lf1s, ['mifare'], 'InvalidArgs', 'hitag-s'),
        (lf1s, ['em4100', 'hitag2'], 'NotSupported', 'hitag-s'),
        (id12, ['hitag1'], 'NotSupported', 'em4100'),
        (rwd_qt, ['em4100', 'hitag2'], 'InvalidArgs', 'one family'),
    ]:
        error = rig.client.refused(reader.path, 'SetTagTypes', types)
        assert (error.name, hint in error.message) == (name, True), error

    assert [reader.wait()['TagTypes'] for reader in readers] == before
    assert rwd_qt.sim.stats()['eeprom_writes'] == 0
