"""What the wire does to frames: fragments, noise, splits, phantoms and wrong checksums."""
from support.frames import frame
from support.rig import (ANNOUNCING, CARD, COMMANDED, HITAG1, MODELS, OTHER_CARD, REPEATING,
                         TELLING_REMOVAL, Tag, present, tap, wait_chances, withdraw)
from support.scene import tag_path

STREAMING = ('tagtracer', *REPEATING, *ANNOUNCING)
# As their makers and users have published them.
PUBLISHED = {
    'rdm6300': (b'\x023C00CE754CCB\x03', '3C00CE754C', '0013530444'),
    'rdm630': (b'\x02120057A8B35E\x03', '120057A8B3', '0005744819'),
    'id12': (b'\x020500207B326C\r\n\x03', '0500207B32', '0002128690'),
    'parallax': (b'\n3501D5CBEE\r', '3501D5CBEE', '0030788590'),
    '7941e': (bytes.fromhex('020A022E00B6D7B5F203'), '2E00B6D7B5', '0011982773'),
}


def send(reader, data):
    """Returns when the last byte has left the reader."""
    goal = reader.sim.stats()['bytes_sent'] + len(data)
    reader.sim.send(data)
    reader.sim.wait_stats(lambda stats: stats['bytes_sent'] >= goal)


def reads_needed(reader):
    return 1 if reader.model in ANNOUNCING else 2


def test_the_published_frames_give_the_printed_numbers(rig):
    readers = rig.add_each(PUBLISHED)
    rig.start()

    for reader in readers:
        data, card_id, printed = PUBLISHED[reader.model]
        reader.sim.send(data * reads_needed(reader))
        assert reader.expect_arrival(Tag('em4100', card_id))['notations']['dez10'] == printed


def test_a_fragment_is_dropped_and_the_next_frame_counts(rig):
    readers = rig.add_each(STREAMING)
    rig.start()

    for cut in slice(4, None), slice(None, 7):
        for reader in readers:
            send(reader, frame(reader.model, OTHER_CARD)[cut])
        tap(readers, CARD)


def test_the_rest_of_a_reply_to_the_last_user_is_dropped(rig):
    rests = {'lf1s': bytes.fromhex('AA6F6C3A0FBB'), 'rwd-qt': bytes.fromhex('D66F6C3A'),
             'tagtracer': b'6365C\r\n'}
    readers = rig.add_each(rests)
    for reader in readers:
        reader.sim.before(1, f'send {rests[reader.model].hex()}')
    rig.start()

    tap(readers, CARD)


def test_noise_then_a_good_frame_is_one_tag(rig):
    readers = rig.add_each(MODELS)
    rig.start()

    for reader in readers:
        reader.sim.fault('noise', 1, 40)
    tap(readers, CARD)
    tap(readers, OTHER_CARD)


def test_a_frame_may_be_split_at_any_offset(rig):
    # Time is no object here: each reader makes a tag of one frame, and keeps it.
    readers = rig.add_each((*REPEATING, *ANNOUNCING), speed=1000, Confirm=1, RemovalMs=60000)
    rig.start()

    for reader in readers:
        last = None
        for offset in range(1, len(frame(reader.model, CARD))):
            card = Tag('em4100', f'01020304{offset:02X}')
            data = frame(reader.model, card)
            for _ in range(reads_needed(reader) if last else 1):
                send(reader, data[:offset])
                rig.client.objects()
                send(reader, data[offset:])
            if last:
                reader.expect_removal(last, 'replaced')
            reader.expect_arrival(card)
            last = card


def test_two_frames_in_one_read_both_count(rig):
    readers = rig.add_each((*REPEATING, *ANNOUNCING), speed=10000)
    rig.start()

    for reader in readers:
        if reader.model in ANNOUNCING:
            reader.sim.send(frame(reader.model, OTHER_CARD) + frame(reader.model, CARD))
            reader.expect_arrival(OTHER_CARD)
            reader.expect_removal(OTHER_CARD, 'replaced')
        else:
            reader.sim.send(frame(reader.model, CARD) * 2)
        reader.expect_arrival(CARD)


def test_frames_that_a_usb_bridge_cuts_and_joins_give_the_same_events(rig):
    readers = [*rig.add_each(MODELS, settings={'latency-ms': 16}),
               *(rig.add(f'auto-{model}', model, settings={'latency-ms': 16}, Driver='auto')
                 for model in COMMANDED),
               rig.add('joined', 'tagtracer', settings={'latency-ms': 50, 'repeat-ms': 20})]
    rig.start()

    tap(readers, CARD)
    tap(readers, OTHER_CARD)


def test_every_byte_value_comes_through_the_port_unchanged(rig):
    readers = rig.add_each(['lf1s', 'rwd-qt'], sees='hitag1')
    rig.start()

    for data in bytes(range(128)), bytes(range(128, 256)):
        for reader in readers:
            reader.sim.poke(*HITAG1, 32, data)
        present(readers, HITAG1)
        reads = [rig.client.begin(tag_path(reader.name, HITAG1.id), 'Read', 32, 32)
                 for reader in readers]
        assert [bytes(read.result()) for read in reads] == [data] * 2
        withdraw(readers, HITAG1)
    # The frame's own marks, and what a terminal takes for the end of a line or of input.
    for card_id in 'BBAABBAABB', '0A0D0400FF':
        tap(readers[:1], Tag('em4100', card_id))


def test_a_reply_whose_end_is_damaged_is_no_event(rig):
    readers = rig.add_each(TELLING_REMOVAL, RemovalMs=1000)
    rig.start()
    present(readers, CARD)

    for reader in readers:
        reader.sim.fault('damage', 1, -1)
    wait_chances(readers)

    for reader in readers:
        reader.expect_nothing_so_far()
        assert reader.sim.stats()['opens'] == 1
    withdraw(readers, CARD)


def test_a_lone_phantom_frame_is_no_tag(rig):
    phantoms = {'rdm6300': b'\x02C00C000000CC\x03', 'parallax': b'\nF0000F0000\r',
                'tagtracer': b'UF0000F0000\r\n'}
    readers = rig.add_each(phantoms)
    rig.start()

    for reader in readers:
        send(reader, phantoms[reader.model])
    tap(readers, CARD)


def test_a_damaged_byte_neither_invents_a_tag_nor_displaces_one(rig):
    readers = rig.add_each(TELLING_REMOVAL, RemovalMs=1000)
    rig.start()

    for reader in readers:
        reader.sim.fault('damage', 1)
    present(readers, CARD)
    for reader in readers:
        reader.sim.fault('damage', 2)
    wait_chances(readers, 5)
    withdraw(readers, CARD)


def test_wrong_checksums_give_no_tag_and_say_so(rig):
    published = rig.add('published', 'rdm6300')
    readers = rig.add_each(('lf1s', 'rdm6300', *ANNOUNCING))
    readers.append(rig.add('unknown', 'rdm6300', Driver='auto'))
    rig.daemon.start()
    for reader in published, *readers[:-1]:
        reader.wait()

    published.sim.send(b'\x0202004DB005FC\x03')
    for reader in readers:
        reader.sim.fault('bad-checksum', True)
        reader.sim.place(*CARD)

    for reader in published, *readers:
        assert 'checksum' in reader.wait_fault('bad-checksum')
        reader.expect_nothing_so_far()
        reader.sim.remove()
        reader.sim.fault('clear')
    present(readers, OTHER_CARD)
    for reader in readers:
        assert reader.wait()['FaultCode'] == ''


def test_a_version_that_is_not_utf_8_reaches_clients_as_text(rig):
    readers = [rig.add('lf1s', 'lf1s', settings={'version': r'\377\376v\300'}),
               rig.add('tagtracer', 'tagtracer', settings={'version': r'MULTITAG \377\300 1'}),
               rig.add('rwd-qt', 'rwd-qt', settings={'version': r' IDE \377\300 H400'})]
    rig.start()

    for reader in readers:
        firmware = reader.wait()['Firmware']
        assert firmware and firmware.isascii() and firmware.isprintable()
