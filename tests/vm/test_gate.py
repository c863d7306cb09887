"""The gate's package on a real kernel, by its guide. The tests run in order."""
import json
import re

import pytest

from support.gate import ID, OTHER_ID
from support.guest import journal, tap, write
from support.programs import ROOT

pytestmark = pytest.mark.timeout(900)

GUIDE = (ROOT / 'docs' / 'door.md').read_text()
EXAMPLES = '/usr/share/doc/rfid-gate/examples'


def block(heading, language):
    return re.search(f'## {heading}\n.*?```{language}\n(.*?)```', GUIDE, re.S)[1]


def unit(guest, key):
    return guest.run(f'systemctl show --value --property={key} rfid-gate')


def configure(guest, action):
    write(guest, '/etc/rfidd/gate.conf',
          f'[door front]\nReader=front\nTimeoutSeconds=60\n{action}\n')
    guest.run('systemctl restart rfid-gate')


def test_package_installs_and_waits_for_a_door(guest, sims):
    build, install = block('1. Install', 'sh').splitlines()
    assert build == './dev deb'
    guest.run(f'cd /mnt && {install}')
    assert [unit(guest, key) for key in ('ActiveState', 'UnitFileState')] == ['inactive', 'enabled']
    guest.run(f'rfidctl add {guest.plug("front", sims["front"].path, 1)} --name front')
    guest.run(f'rfid-gate import {EXAMPLES}/members.csv')


def test_service_runs_confined(guest):
    configure(guest, 'Unit=unlock.service')
    status = guest.run(f'cat /proc/{unit(guest, "MainPID")}/status')
    assert f'Uid:\t{guest.run("id -u rfid-gate")}\t' in status
    assert 'CapBnd:\t0000000000000000' in status and 'Seccomp:\t2' in status
    assert unit(guest, 'StatusText') == 'Doors: front'
    guest.run('systemd-analyze security --threshold=15 rfid-gate')
    assert guest.run('systemd-analyze verify --man=no rfid-gate.service') == ''
    assert 'sudo' in guest.run('! runuser -u outsider rfid-gate list 2>&1')


def test_tap_starts_the_unit_once_polkit_allows_it(guest, sims):
    guest.run(f'cp {EXAMPLES}/unlock.service /etc/systemd/system/; systemctl daemon-reload')
    assert 'polkit rule' in tap(guest, sims)['RFID_GATE_DETAIL']
    guest.run('set -e\n' + block('Starting a unit', 'sh'))
    guest.wait('runuser -u rfid-gate -- systemctl --no-ask-password --no-block start unlock')
    guest.wait('! systemctl list-jobs | grep unlock')
    assert tap(guest, sims)['RFID_GATE_ACTION'] == 'ok'
    assert len(journal(guest, 'MESSAGE=unlocking')) == 2
    for forbidden in ('stop unlock', 'start getty@tty5'):
        guest.run(f'! runuser -u rfid-gate -- systemctl --no-ask-password {forbidden}')


def test_journal_has_the_audit_as_fields(guest, sims):
    entry = tap(guest, sims, OTHER_ID)
    assert [entry[f'RFID_GATE_{key}'] for key in ('EVENT', 'NAME', 'DECISION', 'REASON')] == [
        'tap', 'Trial member', 'denied', 'expired']
    assert len(journal(guest, f'MESSAGE_ID={entry["MESSAGE_ID"]}', 'RFID_GATE_EVENT=add')) == 3
    write(guest, '/etc/rfidd/gate.conf',
          guest.run('cat /etc/rfidd/gate.conf') + '\n[gate]\nJournalNames=no\n')
    guest.run('systemctl reload rfid-gate')
    assert 'Trial' not in json.dumps(tap(guest, sims, OTHER_ID))


def test_job_that_is_still_queued_at_the_limit_never_runs(guest):
    write(guest, '/etc/systemd/system/unlock.service.d/late.conf', '[Unit]\nAfter=slow.service\n')
    guest.run('systemctl daemon-reload; systemd-run --no-block -u slow -p Type=oneshot sleep 999')
    write(guest, '/etc/rfidd/gate.conf', '[door front]\nReader=front\nUnit=unlock.service\n')
    guest.run('systemctl restart rfid-gate')
    assert 'ran out of time' in guest.run('! rfid-gate open front 2>&1')
    guest.wait('! systemctl list-jobs | grep unlock')
    guest.run('systemctl stop slow')
    assert len(journal(guest, 'MESSAGE=unlocking')) == 2


def test_program_is_confined_until_the_unit_is_loosened_as_the_guide_says(guest, sims):
    guest.run('install -d -o rfid-gate /srv/door')
    configure(guest, 'Exec=/bin/sh -c \'echo "$RFID_GATE_NAME" >>/srv/door/opened\'')
    assert tap(guest, sims)['RFID_GATE_ACTION'] == 'failed'
    write(guest, '/etc/systemd/system/rfid-gate.service.d/override.conf',
          block('Running a program', 'ini'))
    guest.run('systemctl daemon-reload; systemctl restart rfid-gate')
    assert tap(guest, sims)['RFID_GATE_ACTION'] == 'ok'
    assert guest.run('cat /srv/door/opened') == 'Key holder'


def test_watchdog_replaces_a_gate_that_hangs_and_its_lines_are_released(guest, sims):
    configure(guest, 'Exec=/bin/true\n[door side]\nReader=side\nGpio=gpiochip9:1')
    guest.run(f'kill -STOP {unit(guest, "MainPID")}')
    guest.wait('systemctl show -p NRestarts rfid-gate | grep -q =1')
    guest.wait('systemctl is-active rfid-gate')
    assert [entry for entry in journal(guest, '_TRANSPORT=stdout', 'SYSLOG_IDENTIFIER=rfid-gate')
            if 'line 1 of /dev/gpiochip9' in entry['MESSAGE']]
    guest.run('systemctl restart rfidd')
    assert tap(guest, sims)['RFID_GATE_ACTION'] == 'ok'


def test_good_badge_opens_on_a_full_disk_even_after_a_restart(guest, sims):
    configure(guest, 'Exec=/bin/true')
    guest.run(f'rfid-gate edit {ID} --until 2999-01-01; mount -t tmpfs tmpfs /var/log/journal; '
              'systemctl restart systemd-journald')
    # A write-ahead log keeps its room for further entries, until a deletion empties it.
    guest.run('rfid-gate add 0x0102030405 Visitor; rfid-gate delete 0x0102030405')
    guest.run('! cat /dev/zero >/var/lib/filler')
    for _ in range(2):
        for _ in range(2):
            assert tap(guest, sims)['RFID_GATE_ACTION'] == 'ok'
        assert 'The audit cannot be written' in unit(guest, 'StatusText')
        guest.run('systemctl restart rfid-gate')
    guest.run('rm /var/lib/filler')
    tap(guest, sims)
    assert unit(guest, 'StatusText') == 'Doors: front'


def test_removing_keeps_the_badges_and_purging_deletes_them(guest):
    guest.run('dpkg --remove rfid-gate; test -s /var/lib/rfid-gate/badges.db')
    guest.run('dpkg --purge rfid-gate; ! test -e /var/lib/rfid-gate')
