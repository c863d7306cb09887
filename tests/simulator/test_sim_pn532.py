"""The simulated PN532: strict towards its host, and good enough for libnfc."""
import pytest

from support import nfc
from support.nfc import CLASSIC, NTAG, NTAG213, NTAG216, PHONE, ULTRALIGHT, libnfc
from support.sim import Sim

ACK, SYNTAX_ERROR, WAKE = '0000FF00FF00', '0000FF01FF7F8100', '00' * 10
VERSION, VERSION_REPLY = '0000FF02FED4022A00', '0000FF06FAD50332010607E800'
FOUND = '4B 01 01 0044 00 07' + NTAG[1]


def frame(body):
    return nfc.frame(bytes.fromhex(body)).hex()


def ask(host, command, reply, before=''):
    host.exchange(before + frame('D4' + command), ACK + frame('D5' + reply))


@pytest.fixture
def chip(start):
    sim, host = start('pn532', speed=1)
    host.configure(115200)
    return sim, host


@pytest.fixture
def selected(chip):
    sim, host = chip
    sim.place(*NTAG)
    ask(host, '14 01', '15', WAKE)
    ask(host, '32 05 00 01 00', '33')
    ask(host, '4A 01 00', FOUND)
    return sim, host


def test_it_sleeps_and_takes_no_poll_until_it_is_in_normal_mode(chip):
    sim, host = chip
    host.write(VERSION)
    assert host.rest(0.1) == b''
    host.exchange(WAKE + VERSION, ACK + VERSION_REPLY)
    assert sim.stats()['asleep']
    host.exchange(WAKE + frame('D4 4A 01 00'), ACK + SYNTAX_ERROR)
    ask(host, '14 01', '15', WAKE)
    host.exchange(VERSION, ACK + VERSION_REPLY)
    host.exchange('0000FFFF0000', VERSION_REPLY)


def test_poll_waits_for_ever_until_a_tag_comes_or_the_host_aborts(chip):
    sim, host = chip
    ask(host, '14 01', '15', WAKE)
    host.exchange(frame('D4 4A 01 00'), ACK)
    host.write(VERSION)
    assert host.rest(0.1) == b''
    host.exchange(ACK + frame('D4 4A 01 00'), ACK)
    sim.place(*PHONE)
    host.expect('0000FF11EFD54B010103042004083F6C4A05788070024700')


def test_tag_must_be_selected_again_after_a_refusal_or_without_a_field(selected):
    _, host = selected
    for command, reply in (('40 01 30 2D', '41 02'), ('40 01 60', '41 14'), ('32 01 00', '33'),
                           ('4A 01 00', '4B 00')):
        ask(host, '42 60', '43 00 0004040201000F03')
        ask(host, command, reply)
        ask(host, '42 60', '43 01')
        ask(host, '4A 01 00', FOUND)


def test_lock_bits_only_set_and_the_password_reads_as_zeros(selected):
    sim, host = selected
    ask(host, '40 01 A2 02 FFFF1200', '41 00')
    ask(host, '40 01 A2 02 00002080', '41 00')
    assert sim.peek(*NTAG, 2).hex() == '1d481280'
    ask(host, '40 01 30 2A', '41 00 00050000 00000000 00000000 04AD7150')
    ask(host, '40 01 A2 04 11223344', '41 02')


def test_libnfc_lists_each_kind_of_card():
    with Sim('pn532') as sim:
        for tag in NTAG, CLASSIC, PHONE:
            sim.place(*tag, add=True)
        listed = libnfc(sim, 'nfc-list', '-t', 1).replace(' ', '').upper()
    assert '3ISO14443APASSIVE' in listed
    assert all(f'):{tag[1]}\n' in listed for tag in (NTAG, CLASSIC, PHONE))


@pytest.mark.parametrize('pages', [ULTRALIGHT, NTAG213, NTAG216])
def test_libnfc_dumps_and_writes(tmp_path, pages):
    path = tmp_path / 'tag.mfd'
    with Sim('pn532') as sim:
        sim.place(*NTAG, pages=pages)
        libnfc(sim, 'nfc-mfultralight', 'r', path)
        dump = bytearray(path.read_bytes())
        assert len(dump) == 4 * pages and dump[:-8] == sim.peek(*NTAG)[:-8]
        dump[16:64] = range(48)
        path.write_bytes(dump)
        assert '0 pages failed' in libnfc(sim, 'nfc-mfultralight', 'w', path, answers='n\n' * 4)
        assert sim.peek(*NTAG) == dump
