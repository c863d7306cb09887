"""The example units for the sync, by their page. The tests run in order."""
import re

import pytest

from support.programs import ROOT

pytestmark = pytest.mark.timeout(900)

PAGE = (ROOT / 'docs' / 'members-lists.md').read_text()
LIST = '/etc/rfidd/members.csv'
STATUS = 'systemctl show --value --property=StatusText rfid-gate'


def rows(count):
    return f'(echo Name,Card; seq -f Member,%.0f 20000001 {20000000 + count})'


def test_units_sync_a_list_that_only_root_can_read(guest):
    guest.run('dpkg --install /mnt/build-deb/rfidd_*.deb /mnt/build-deb/rfid-gate_*.deb')
    guest.run(r'mkdir -p /etc/rfidd; printf "[door front]\nReader=front\n" >/etc/rfidd/gate.conf')
    guest.run(f'(umask 077; {rows(10)} >{LIST})')
    guest.run(re.search(r'### Every night\n.*?```sh\n(.*?)```', PAGE, re.S)[1])
    guest.run('rfid-gate check 20000010')
    assert guest.run('systemd-analyze verify --man=no /etc/systemd/system/rfid-gate-sync.*') == ''
    assert '03:30' in guest.run('systemctl list-timers rfid-gate-sync.timer')
    assert guest.run('find /var/lib/rfid-gate ! -user rfid-gate') == ''
    guest.wait(f'{STATUS} | grep -q "Last good sync of .members.: 2"')


def test_list_that_is_renamed_into_place_is_followed(guest):
    guest.run(f'{rows(9)} >{LIST}.new; mv {LIST}.new {LIST}')
    guest.wait('! rfid-gate check 20000010')


def test_refusal_shows_in_the_gates_status_until_the_list_is_saved_right(guest):
    guest.run(f'{rows(1)} >{LIST}')
    guest.wait(f'{STATUS} | grep -q "refused.*would shut out 8 of its 9"')
    guest.run('rfid-gate check 20000009; systemctl is-failed rfid-gate-sync.service')
    guest.run(f'{rows(10)} >{LIST}')
    guest.wait(f'rfid-gate check 20000010 && ! {STATUS} | grep -q refused')
