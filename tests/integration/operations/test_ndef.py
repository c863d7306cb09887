"""Ndef1: reading any message, and a write that a tag survives at any moment."""
import itertools

import pytest

from integration.operations.rig import Tag
from support import nfc

NTAG = Tag(*nfc.NTAG)
URI = {'uri': 'https://example.org'}


def start(rig, pages=nfc.NTAG213, memory=None, settings=None):
    return rig.start('pn532', NTAG, memory, pages, settings)


def call(rig, records=None, **options):
    return nfc.begin_ndef(rig.client, rig.path, records, **options).wait()


def contents(rig, **options):
    return [each.get('uri', each.get('text')) for each in call(rig, **options).result()]


def test_new_tag_is_empty_and_takes_a_message_after_its_lock_block(rig):
    start(rig)
    assert contents(rig) == []
    assert call(rig, [URI], dry_run=True).result()['planned'] == [6, 7, 8, 9, 5]
    assert rig.write_attempts() == 0
    assert call(rig, [URI]).result()['written'] == [5, 6, 7, 8, 9]
    assert rig.holds(4, 6) == '0103A00C340310D1010C55046578616D706C652E6F7267FE'
    records = call(rig).result()
    assert records == [{'tnf': 1, 'type': [*b'U'], 'id': [], 'payload': [*b'\x04example.org'],
                        **URI}]
    assert call(rig, records).result()['written'] == []
    assert call(rig, []).result()['written'] == [5] and rig.holds(5) == '340300FE'


@pytest.mark.parametrize('pages, longest', [(nfc.NTAG213, 130), (nfc.NTAG216, 858)])
def test_largest_message_fits_and_one_byte_more_is_refused_unwritten(rig, pages, longest):
    start(rig, pages)
    for length in longest + 1, 50_000:
        error = call(rig, [{'text': 'x' * length}]).error
        assert error.name == 'InvalidArgs' and 'does not fit' in error.message
    assert rig.write_attempts() == 0
    end = rig.memory()[-20:]
    call(rig, [{'text': 'x' * longest}]).result()
    assert contents(rig) == ['x' * longest] and rig.memory()[-20:] == end


@pytest.mark.parametrize('moment', ['before', 'after'])
def test_tag_pulled_away_at_any_write_holds_the_old_message_none_or_the_new(rig, moment):
    old, new = 'the old text', 'https://example.org/new'
    start(rig, nfc.NTAG215, {4: '0000000300FE0000'})
    call(rig, [{'text': old}]).result()
    before, seen = rig.memory()[16:64], []
    for nth in itertools.count(1):
        rig.sim.poke(*NTAG, 4, before)
        getattr(rig.sim, moment)(nth, 'remove', only='write')
        error = call(rig, [{'uri': new}]).error
        if rig.sim.cancel():
            break
        assert error.name == 'TagLost' and 'old message' in error.message
        rig.present(NTAG)
        seen += contents(rig) or ['']
    assert [text for text, _ in itertools.groupby(seen)] == (
        [old, ''] if moment == 'before' else ['', new])
    assert len(seen) >= 6 and contents(rig) == [new]


def test_malformed_message_is_an_error_and_can_be_replaced(rig):
    start(rig)
    for data, words in (('03FF7FFF', 'past the end'), ('0304D1010955', 'longer than the message'),
                        ('55F0', 'other data')):
        rig.sim.poke(*NTAG, 4, data.ljust(16, '0'))
        error = call(rig).error
        assert error.name == 'Failed' and 'malformed' in error.message and words in error.message
        call(rig, [URI]).result()
        assert contents(rig) == [URI['uri']]


def test_blank_ultralight_is_formatted_only_with_force(rig):
    start(rig, nfc.ULTRALIGHT)
    assert call(rig).error.name == 'NotSupported'
    assert call(rig, [URI]).error.name == 'Dangerous' and rig.write_attempts() == 0
    told = call(rig, [URI], force=True).result()
    assert told['permanent'] and told['planned'][-1] == 3 and rig.holds(3) == 'E1100600'
    assert contents(rig) == [URI['uri']]


def test_tag_that_would_refuse_a_page_keeps_its_message(rig):
    start(rig)
    call(rig, [{'text': 'Hi'}]).result()
    attempts = rig.write_attempts()
    for page, data, original in ((2, '1D480002', '1D480000'), (3, 'E110120F', 'E1101200'),
                                 (41, '04000009', '040000FF')):
        rig.sim.poke(*NTAG, page, data)
        assert call(rig, [URI]).error.name == 'Protected'
        rig.sim.poke(*NTAG, page, original)
    assert rig.write_attempts() == attempts and contents(rig) == ['Hi']


def test_message_needs_the_password_only_if_it_reaches_the_hidden_pages(rig):
    start(rig, memory={41: '0400000A8005000011223344'})
    call(rig, [URI]).result()
    assert contents(rig) == [URI['uri']]
    assert call(rig, [URI, URI]).error.name == 'Protected'
    call(rig, [URI, URI], password='11223344').result()
    assert 'password' in call(rig).error.message
    assert contents(rig, password='11223344') == [URI['uri']] * 2


def test_unidentified_chip_is_read_whole_and_written_only_in_sure_pages(rig):
    start(rig, nfc.NTAG216)
    call(rig, [{'text': 'y' * 300}]).result()
    rig.sim.set('get-version', 'unknown')
    rig.present(NTAG)
    assert contents(rig) == ['y' * 300]
    assert 'room for 46' in call(rig, [{'text': 'z' * 40}]).error.message
