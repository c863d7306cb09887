"""Readers that only send: repeats, tags that were lying there, baud rates, and auto's memory."""
import subprocess

from support.bus import MANAGER
from support.frames import frame
from support.programs import PATIENCE, RFIDD, until
from support.rig import CARD, OTHER_CARD, Tag, present, tap, wait_chances
from support.scene import section

ANIMAL = Tag('fdx-b', 'E13A3529A171')
ONE_FRAME = ('rdm630', 'id12', '7941e', 'em18', 'rf125', 'text', 'ironlogic', 'wl134')


def tag_for(reader):
    return ANIMAL if reader.model == 'wl134' else CARD


def leave(reader, tag):
    reader.sim.remove()
    reader.expect_removal(tag, 'left' if reader.model in ('ironlogic', 'rdm6300') else 'expired')


def test_one_frame_is_a_fresh_tap_and_repeats_are_one_held_tag(rig):
    once = rig.add_each(ONE_FRAME)
    held = [rig.add(f'held-{model}', model, settings={'repeat-ms': 65}) for model in ONE_FRAME]
    rig.start()

    for _ in range(2):
        for reader in once + held:
            reader.sim.place(*tag_for(reader))
        for reader in once + held:
            reader.expect_arrival(tag_for(reader), initial=False)
        wait_chances(held, 12)
        for reader in held:
            reader.expect_nothing_so_far()
        for reader in once + held:
            reader.sim.remove()
        for reader in once + held:
            leave(reader, tag_for(reader))


def test_an_animal_tag_has_its_15_digit_number(rig):
    readers = rig.add_each(['wl134', 'text'])
    rig.start()

    for details in present(readers, ANIMAL):
        assert details['notations'] == {'iso11784': '900250000023921'}
    assert readers[1].wait()['SupportedTagTypes'] == ['em4100', 'fdx-b']


def test_a_tag_that_was_lying_there_is_initial_however_slowly_it_is_repeated(rig):
    prompt = [rig.add(f'{model}-{driver}', model, settings={'repeat-ms': 200}, Driver=driver)
              for model in ('rdm630', 'em18') for driver in (model, 'auto')]
    slow = [rig.add(f'slow-{driver}', 'rf125', settings={'repeat-ms': 1500}, Driver=driver)
            for driver in ('rf125', 'auto')]
    for reader in prompt + slow:
        reader.sim.place(*CARD)
    rig.start()

    for reader in prompt + slow:
        reader.expect_arrival(CARD, initial=True)
    for reader in slow:
        reader.expect_removal(CARD, 'expired')
        reader.expect_arrival(CARD, initial=True)
    for reader in prompt:
        reader.expect_nothing_so_far()


def test_auto_remembers_a_read_only_reader_and_corrects_itself(rig):
    readers = [rig.add(name, 'rdm6300', Driver='auto') for name in ('same', 'other', 'polled')]
    same, other, polled = readers
    rig.daemon.start()
    for reader in readers:
        reader.wait_fault('no-answer')
    tap(readers, CARD)
    rig.daemon.stop()
    polled.sim.unplug()
    polled = rig.simulate('polled', 'lf1s')
    log_before = rig.daemon.log

    rig.start()

    assert [reader.wait()['Driver'] for reader in (same, other, polled)] == [
        'rdm6300', 'rdm6300', 'lf1s']
    assert 'No reader has been detected' not in rig.daemon.log.removeprefix(log_before)
    other.sim.send(frame('7941e', OTHER_CARD))
    other.expect_arrival(OTHER_CARD, initial=False)
    assert other.wait()['Driver'] == '7941e'
    tap([same], OTHER_CARD, initial=False)
    rig.daemon.stop()
    found = [line for line in (rig.daemon.state / 'readers.state').read_text().splitlines()
             if line.startswith('FoundDriver')]
    assert sorted(found) == ['FoundDriver=7941e', 'FoundDriver=rdm6300']


def test_auto_changes_from_a_reader_that_has_worked_only_after_three_taps(rig):
    reader = rig.add('front', 'id12', Driver='auto')
    rig.daemon.start()
    reader.wait_fault('no-answer')
    tap([reader], CARD)

    reader.sim.send(frame('7941e', OTHER_CARD))
    tap([reader], CARD)
    assert reader.wait()['Driver'] == 'id12'

    def sends_until_found():
        reader.sim.send(frame('7941e', OTHER_CARD))
        return rig.client.properties(reader.path)['Driver'] == '7941e'
    until(sends_until_found, 'the other driver')
    reader.expect_arrival(OTHER_CARD)


def test_a_streaming_tagtracer_is_named_or_found(rig):
    named = rig.add('named', 'tagtracer', Driver='rdm6300')
    found = rig.add('found', 'tagtracer', Driver='auto')
    rig.daemon.state.mkdir()
    (rig.daemon.state / 'readers.state').write_text(
        f'[rfidd]\nVersion=1\n[record 0]\nDevice={found.sim.path}\nFoundDriver=em18\n')
    found.sim.fault('silence', True)
    rig.start()
    assert found.wait()['Driver'] == 'em18'

    found.sim.fault('clear')
    for reader in named, found:
        reader.sim.place(*CARD)

    assert 'Driver=tagtracer' in named.wait_fault('wrong-driver')
    found.expect_arrival(CARD)
    assert found.wait()['Driver'] == 'tagtracer'


def test_a_fault_quotes_no_bytes_and_ends_with_the_next_good_frame(rig):
    reader = rig.add('front', 'em18')
    rig.start(verbose=False)

    def sends_until_fault():
        reader.sim.send(b'Card 0040856634!\r\n')
        return rig.client.properties(reader.path)['FaultCode']
    assert until(sends_until_fault, 'a fault') == 'unknown-format'

    message = reader.wait(State='fault')['Fault']
    assert 'Bytes arrive' in message and 'rfidctl --session record' in message
    assert '40856634' not in message + rig.daemon.log
    present([reader], CARD)
    assert reader.wait()['HasGivenTag']


def test_an_adapter_that_echoes_is_no_talking_reader(rig):
    readers = [rig.add(driver, 'id12', settings={'echo': True}, Driver=driver)
               for driver in ('auto', 'lf1s', 'tagtracer')]
    rig.daemon.start()

    for reader in readers:
        reader.sim.wait_stats(lambda stats: stats['bytes_received'] >= 9)
    readers[1].sim.wait_stats(lambda stats: stats['opens'] > 4)

    assert [reader.wait(State='fault')['FaultCode'] for reader in readers] == ['no-answer'] * 3


def test_baud_sets_the_rate_of_a_read_only_reader(rig):
    # The simulated Parallax is at 2400 baud, and its frames are of the text format too.
    named = rig.add('named', 'parallax', Driver='text', Baud=2400)
    probed = rig.add('probed', 'parallax', Driver='auto', Baud=2400)
    adopted = rig.simulate('adopted', 'parallax')
    rig.daemon.start()
    rig.client.call(MANAGER, 'AddReader', adopted.sim.path, 'text', name='adopted', baud=2400)
    rig.daemon.restart()
    for reader in named, adopted:
        reader.wait()

    probed.sim.place(*CARD)
    present([named, adopted], CARD)

    assert rig.port(name='adopted')['baud'] == 2400
    assert 'Driver=parallax under' in probed.wait_fault('wrong-driver')
    assert probed.sim.stats()['bytes_received'] == 0


def test_a_wrong_baud_is_refused_with_the_choices(rig):
    sim = rig.simulate('port', 'lf1s').sim
    rig.daemon.config.write_text(section('a', sim, Baud=9600) +
                                 section('b', sim, Driver='em18', Baud=9601))

    result = subprocess.run([RFIDD, '--check-config', '--config', rig.daemon.config],
                            capture_output=True, text=True, timeout=PATIENCE)

    assert result.returncode == 1
    assert 'only for read-only readers' in result.stderr and '9600, 19200' in result.stderr


def test_a_silent_port_is_reopened_while_an_announced_tag_is_held(rig):
    """Otherwise a USB stall under a held card would leave the reader deaf for ever."""
    reader = rig.add('front', 'ironlogic')
    rig.start()
    present([reader], CARD)
    reader.sim.trace()

    reader.sim.wait_event('open', timeout=45 + PATIENCE)

    reader.expect_nothing_so_far()
    leave(reader, CARD)
