"""A door that runs on the first release's packages is upgraded. The tests run in order."""
import json
import os
import shutil

import pytest

from support.gate import ID, OTHER_ID, PRINTED
from support.guest import tap, write
from support.scene import WRITABLE

pytestmark = pytest.mark.timeout(900)

INSTALL = 'apt-get -y install /mnt/{0}/rfidd_*.deb /mnt/{0}/rfid-gate_*.deb'
OPENED = '/var/lib/rfid-gate/opened'
FILES = '/etc/rfidd/gate.conf /etc/rfidd/rfidd.conf /var/lib/rfidd/readers.state'
HITAG = WRITABLE['tagtracer']


@pytest.fixture(scope='module')
def payload(payload):
    if 'RFIDD_RELEASED_PACKAGES' not in os.environ:
        pytest.skip('needs a git checkout whose history has the first release')
    shutil.copytree(os.environ['RFIDD_RELEASED_PACKAGES'], payload / 'released')
    return payload


@pytest.fixture(scope='module')
def before():
    """What the release had stored when it was upgraded."""
    return {}


def stored(guest):
    def lines(command):
        return [json.loads(line) for line in guest.run(command).splitlines()]
    return {'badges': lines('rfid-gate list --json')[0], 'audit': lines('rfid-gate log --json'),
            'export': guest.run('rfid-gate export'), 'files': guest.run(f'cat {FILES}')}


def assert_door_works(guest, sims, count):
    assert tap(guest, sims)['RFID_GATE_ACTION'] == 'ok'
    assert tap(guest, sims, OTHER_ID)['RFID_GATE_REASON'] == 'revoked'
    assert guest.run(f'cat {OPENED}').splitlines() == ['Key holder'] * count


def running_version(guest):
    return guest.run('busctl get-property org.rfidd /org/rfidd org.rfidd.Manager1 Version')


def test_release_adopts_readers_and_opens_a_door(guest, sims, before):
    guest.run(INSTALL.format('released'))
    assert running_version(guest) == 's "0.1.0"'
    guest.run(f'rfidctl add {guest.plug("front", sims["front"].path, 1)} --name front')
    guest.run('rfidctl types em4100 hitag1 --reader front')
    guest.plug('desk', sims['desk'].path, 2)
    write(guest, '/etc/rfidd/rfidd.conf', '[reader desk]\nDriver=tagtracer\n'
          f'Device={guest.run("echo /dev/serial/by-id/*desk*")}\n')
    guest.run('systemctl reload rfidd')
    sims['desk'].poke(*HITAG, 40, b'kept')
    sims['desk'].place(*HITAG)
    guest.wait('rfidctl dump --reader desk /root/tag.dump')

    guest.run(f'rfid-gate add {PRINTED} "Key holder" --until 2999-01-01 --doors front\n'
              f'rfid-gate add {OTHER_ID} Lost; rfid-gate revoke {OTHER_ID}\n'
              'rfid-gate add 001,00002 Evenings --schedule "Tue 18:00-21:00"')
    write(guest, '/etc/rfidd/gate.conf', '[door front]\nReader=front\nTimeoutSeconds=60\n'
          f'Exec=/bin/sh -c \'echo "$RFID_GATE_NAME" >>{OPENED}\'\n')
    guest.run('systemctl restart rfid-gate')
    assert_door_works(guest, sims, 1)
    before.update(stored(guest))
    assert len(before['badges']) == 3
    assert [entry['id'] for entry in before['audit'] if entry['event'] == 'tap'][-1] == OTHER_ID


def test_upgrade_restarts_both_services_and_loses_nothing(guest, sims, before):
    sims['front'].place('em4100', ID)
    guest.wait(f'test $(wc -l <{OPENED}) = 2')
    guest.run(INSTALL.format('build-deb'))
    assert running_version(guest) != 's "0.1.0"'
    guest.wait('busctl tree org.rfidd.Gate | grep -q front')

    after = stored(guest)
    # The daemon may add keys to its state file, so the old lines must only remain, in their order.
    lines = iter(after['files'].splitlines())
    assert all(line in lines for line in before['files'].splitlines()), after['files']
    assert after['export'] == before['export']
    assert len(after['badges']) == len(before['badges'])
    assert len(after['audit']) > len(before['audit'])
    for kind in 'badges', 'audit':
        for old, new in zip(before[kind], after[kind]):
            assert old.items() <= new.items()


def test_door_still_opens_but_not_for_a_badge_that_lay_there_during_the_upgrade(guest, sims):
    guest.wait(f'rfidctl wait --reader front | grep -q {ID}')
    assert_door_works(guest, sims, 3)
    assert 'as 2 "em4100" "hitag1"' == guest.run(
        'busctl get-property org.rfidd /org/rfidd/reader/front org.rfidd.Reader1 TagTypes')


def test_dump_of_the_release_is_restored(guest, sims):
    sims['desk'].poke(*HITAG, 40, b'gone')
    guest.run('rfidctl restore --reader desk /root/tag.dump')
    assert sims['desk'].peek(*HITAG, 40) == b'kept'


def test_door_opens_after_a_reboot(guest, sims):
    guest.reboot()
    guest.wait('systemctl is-active rfid-gate && rfidctl list | grep -q "front.*ready"')
    assert_door_works(guest, sims, 4)
