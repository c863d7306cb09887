"""A PN532 behind a USB adapter on a real kernel, with the packaged and confined service."""
import pytest

from support.nfc import NTAG, NTAG216
from support.sim import Sim


@pytest.fixture(scope='module')
def sim(tmp_path_factory):
    with Sim('pn532', tmp_path_factory.mktemp('pn532') / 'port') as new:
        new.place(*NTAG, pages=NTAG216)
        yield new


def test_auto_finds_it_and_its_tag_is_written_and_dumped(guest, sim):
    guest.run('dpkg --install /mnt/build-deb/rfidd_*.deb')
    assert '(pn532)' in guest.run(f'rfidctl add {guest.plug("desk", sim.path, 1)} --name desk')
    guest.run('rfidctl ndef write --uri https://example.org')
    assert b'example.org' in sim.peek(*NTAG)
    dump = bytes.fromhex(guest.run('rfidctl dump --as mfd - | od -An -v -tx1'))
    assert dump == sim.peek(*NTAG)[:-8] + bytes(8)


def test_it_is_woken_and_found_again_after_a_replug(guest, sim):
    guest.unplug('desk')
    sim.restart()
    guest.plug('desk', sim.path, 2)
    assert guest.run('rfidctl ndef --timeout 120 2>/dev/null') == 'uri: https://example.org'
