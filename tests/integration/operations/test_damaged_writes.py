"""A write that goes wrong is repaired or reported, and what the caller is told is true."""
import pytest

from integration.operations.rig import (EM4X50, HITAG2, HITAG_S, PAIRS, READER, USER_PAGES, label,
                                        pattern)

UNCHECKED = ['tagtracer', 'rwd-qt']
DRIVERS = ['lf1s', *UNCHECKED]
# As a configuration, this leaves a Hitag S or 2 readable and changes no one-way bit.
MILD = bytes.fromhex('060000AB')


def flip_page(rig, page, stray):
    """Damages the next write command, so that it goes to the page `stray`."""
    if rig.sim.driver == 'rwd-qt':
        sent, damaged, start = bytes([page]), bytes([stray]), 1
    else:
        sent, damaged, start = b'%02X' % page, b'%02X' % stray, 1
    difference = int.from_bytes(sent, 'little') ^ int.from_bytes(damaged, 'little')
    assert difference.bit_count() == 1
    rig.sim.fault('flip', 1, 8 * start + difference.bit_length() - 1)


def start(rig, driver, tag, memory=None, **settings):
    """The chip obeys a new configuration from its next power-up, so there is time to repair it."""
    awake = {'sleep-cuts-field': False} if driver == 'rwd-qt' else {}
    rig.start(driver, tag, memory, settings={'tag-config': 'power-up'} | awake | settings)


def with_page(memory, page, data):
    return memory[:4 * page] + data + memory[4 * page + len(data):]


def told(rig):
    return rig.client.next('WriteFailed')[1]


@pytest.mark.parametrize('driver, tag, page, stray, options', [
    ('rwd-qt', HITAG_S, 5, 1, {}), ('tagtracer', HITAG_S, 5, 1, {}),
    ('tagtracer', HITAG2, 7, 3, {}), ('tagtracer', HITAG2, 5, 1, {}),
    ('tagtracer', HITAG2, 6, 2, {}), ('rwd-qt', HITAG2, 6, 2, {}),
    ('tagtracer', EM4X50, 5, 1, {'password': '00000000'}),
    ('tagtracer', EM4X50, 4, 0, {'password': '00000000'})], ids=label)
def test_stray_write_to_the_configuration_or_password_is_undone(rig, driver, tag, page, stray,
                                                                options):
    start(rig, driver, tag)
    before = rig.memory()
    flip_page(rig, page, stray)
    assert rig.call('Write', page, MILD, **options)['written'] == [page]
    assert rig.memory() == with_page(before, page, MILD)
    assert rig.sim.tag_stats(*tag)['writes'] == 3


@pytest.mark.parametrize('driver', UNCHECKED)
def test_stray_write_to_a_page_of_the_same_call_is_undone(rig, driver):
    start(rig, driver, HITAG2)
    rig.sim.after(1, f'fault flip 1 {8 if driver == "rwd-qt" else 16}', only='write')
    assert rig.call('Write', 4, pattern([4, 5]))['written'] == [4, 5]
    assert rig.sim.peek(*HITAG2, 4, 2) == pattern([4, 5])
    assert rig.sim.tag_stats(*HITAG2)['writes'] == 4


@pytest.mark.parametrize('driver, page, stray', [
    ('rwd-qt', 5, 4), ('rwd-qt', 12, 8), ('tagtracer', 5, 4), ('tagtracer', 10, 12),
    ('tagtracer', 5, 21)])
def test_stray_write_over_unknown_data_fails_the_call_and_names_the_page(rig, driver, page, stray):
    start(rig, driver, HITAG_S, {2: pattern(range(2, 64))})
    flip_page(rig, page, stray)
    error = rig.refused('Write', page, pattern([page], 1))
    assert error.name == 'VerifyFailed' and f'changed page {stray},' in error.message
    assert told(rig) == {'written': [], 'unwritten': [], 'unknown': sorted([page, stray])}


@pytest.mark.parametrize('driver', UNCHECKED)
def test_page_that_holds_the_data_already_is_not_written(rig, driver):
    start(rig, driver, HITAG_S, {4: pattern([4, 5])})
    flip_page(rig, 5, 4)
    assert rig.call('Write', 4, pattern([4, 5]))['written'] == [4, 5]
    assert rig.write_attempts() == 0


@pytest.mark.parametrize('driver, offset', [('rwd-qt', 4), ('tagtracer', 8)])
def test_one_damaged_read_does_not_make_a_page_count_as_written(rig, driver, offset):
    start(rig, driver, HITAG_S)
    for nth in range(1, 6):
        rig.sim.poke(*HITAG_S, 5, '00000000')
        rig.sim.before(nth, f'fault damage 1 {offset}', only='read')
        rig.call('Write', 5, bytes.fromhex('00000001'))
        assert rig.holds(5) == '00000001'
        rig.sim.cancel()


def test_stray_write_of_a_word_that_cannot_be_read_back_is_undone(rig):
    start(rig, 'tagtracer', EM4X50, {0: '13572468', 1: '05050000', 4: pattern([4])})
    flip_page(rig, 5, 4)
    assert rig.call('Write', 5, pattern([5]))['unverified'] == [5]
    assert rig.sim.peek(*EM4X50, 4, 2) == pattern([4, 5])


@pytest.mark.parametrize('driver', UNCHECKED)
def test_one_way_bit_that_a_stray_write_has_set_is_reported(rig, driver):
    start(rig, driver, HITAG_S, **{'tag-config': 'at-once'})
    flip_page(rig, 5, 1)
    error = rig.refused('Write', 5, bytes.fromhex('CA0202CA'))
    assert error.name == 'VerifyFailed' and 1 in told(rig)['unknown']


@pytest.mark.parametrize('driver', UNCHECKED)
def test_stray_write_that_locks_the_reader_out_is_named_as_a_cause(rig, driver):
    rig.start(driver, HITAG_S)
    flip_page(rig, 5, 1)
    error = rig.refused('Write', 5, bytes.fromhex('CA8080CA'))
    assert error.name == 'TagLost' and 'may have written to page 1' in error.message
    assert told(rig)['written'] == []


@pytest.mark.parametrize('bit', [1, 5])
def test_data_that_may_have_run_as_commands_makes_the_readers_settings_unknown(rig, bit):
    rig.start('rwd-qt', HITAG_S)
    rig.call(READER, 'Configure', rf=True)
    rig.call(READER, 'SetAllowList', [HITAG_S.id])
    rig.wait(Tags=[rig.path])
    rig.sim.fault('flip', 1, bit)

    error = rig.refused('Write', 4, b'Paul Davies 0042')
    assert 'set the settings, the tag types and the allow list again' in error.message
    for restart in (False, True):
        if restart:
            rig.daemon.restart()
            rig.wait()
        stored = rig.client.properties(READER, 'RwdQt1')
        assert (stored['Settings'], stored['AllowListState']) == ({}, 'unknown')


def test_clean_write_of_such_data_leaves_the_readers_settings_known(rig):
    rig.start('rwd-qt', HITAG_S)
    rig.call(READER, 'Configure', rf=True)
    rig.sim.fault('torn-write')
    rig.call('Write', 4, b'Paul Davies 0042')
    assert rig.client.properties(READER, 'RwdQt1')['Settings'] == {'rf': True}


@pytest.mark.parametrize('driver', DRIVERS)
def test_page_whose_write_was_torn_and_refused_is_unknown(rig, driver):
    rig.start(driver, HITAG_S, {5: pattern([5])})
    rig.sim.fault('garbled-write', True)
    assert rig.refused('Write', 5, pattern([5, 6], 1)[:4]).name == 'Failed'
    assert told(rig) == {'written': [], 'unwritten': [], 'unknown': [5]}


@pytest.mark.parametrize('driver', UNCHECKED)
def test_refused_page_that_holds_its_old_data_is_unwritten(rig, driver):
    rig.start(driver, HITAG_S, {5: pattern([5])})
    rig.sim.fault('garbled-write', True)
    rig.sim.fault('lost-write', True)
    error = rig.refused('Write', 5, pattern([5], 1))
    assert error.name == 'Failed' and 'configuration allows it' in error.message
    assert told(rig) == {'written': [], 'unwritten': [5], 'unknown': []}


@pytest.mark.parametrize('driver, tag', PAIRS + [('tagtracer', HITAG_S)], ids=label)
def test_user_page_in_a_weak_field_is_retried_and_never_called_protected(rig, driver, tag):
    page = USER_PAGES[tag.type][-2]
    rig.start(driver, tag, {page: pattern([page])})
    rig.sim.fault('weak-page', 3, page)
    assert rig.read(page) == pattern([page])

    rig.sim.fault('weak-page', True, page)
    error = rig.refused('Read', page, 1)
    assert error.name == 'Failed' and 'not protected' in error.message
    assert rig.dump()[page][0] == 'uncertain'
