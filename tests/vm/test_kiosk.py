"""The kiosk guide on a real kernel, with its real browser. The tests run in order."""
import json
import re
import shlex

import pytest

from support.gate import ID, OTHER_ID, PRINTED
from support.programs import ROOT, until

pytestmark = pytest.mark.timeout(1800)

# cage cannot use QEMU's standard display adapter.
HARDWARE = ('-m', '2048', '-smp', '2', '-vga', 'virtio')
GUIDE = (ROOT / 'docs' / 'kiosk.md').read_text()
# Emulation is too slow for Chromium's own time limit, and for the page's animation.
SLOW_MACHINE_FLAGS = '--ipc-connection-timeout=900 --disable-gpu --force-prefers-reduced-motion'
# Under emulation, stopping the browser can take longer than the gate's default timeout of 10 s.
SLOW_MACHINE_SETTING = 'TimeoutSeconds=120'
NAME = 'Ada Lovelace'
READER = 'busctl get-property org.rfidd /org/rfidd/reader/kiosk org.rfidd.Reader1'
DOOR = 'org.rfidd.Gate /org/rfidd/gate/door/kiosk org.rfidd.Door1'
# rfid-screen's side of each connection to it: port 8125, established.
CONNECTIONS = 'grep -c ":1FBD [0-9A-F:]* 01 " /proc/net/tcp'


def block(heading, language):
    return re.search(f'## {heading}\n.*?```{language}\n(.*?)```', GUIDE, re.S)[1]


def audit(guest, *events):
    entries = map(json.loads, guest.run('rfid-gate log --json').splitlines())
    return [entry for entry in entries if entry['event'] in events and entry['action'] != 'running']


def present(guest, sims, tag_id=ID):
    sims['front'].remove()
    guest.wait(f'{READER} State | grep -q ready && {READER} Tags | grep -qx "ao 0"')
    sims['front'].place('em4100', tag_id)


def tap(guest, sims, tag_id=ID):
    """The audit's entry for a tap. Emulation can be too slow for one, so it repeats."""
    def once():
        count = len(audit(guest, 'tap', 'session-end'))
        present(guest, sims, tag_id)
        entry = until(lambda: audit(guest, 'tap', 'session-end')[count:], 'the entry', 200)[0]
        return entry['reason'] not in ('stale', 'initial') and entry
    return until(once, 'a tap in time', 400)


def dark_share(guest):
    """How much of the display is dark but not black, as the page is and a console is not."""
    guest.run('sleep 1')
    pixels = guest.display().split(b'\n', 3)[3]
    sums = [sum(pixels[at:at + 3]) for at in range(0, len(pixels), 3 * 101)]
    return sum(15 < each < 250 for each in sums) / len(sums)


def wait_locked(guest):
    guest.wait('! systemctl is-active kiosk-session && grep -qx tty7 /sys/class/tty/tty0/active')
    guest.wait('! test -e /run/kiosk-session && ! pgrep -u kiosk-guest')
    until(lambda: dark_share(guest) > 0.9, 'the page to fill the display', 400)


def begin_session(guest, sims):
    entry = tap(guest, sims)
    assert (entry['decision'], entry['action']) == ('granted', 'ok'), entry
    guest.wait('systemctl is-active kiosk-session && grep -qx tty8 /sys/class/tty/tty0/active')


def test_guide_leads_to_a_full_screen_page(guest, sims):
    build, *install = block('1. Install', 'sh').splitlines()
    assert build == './dev deb'
    guest.run('cd /mnt\n' + '\n'.join(install))

    assert guest.plug('kiosk', sims['front'].path, 1) == '/dev/ttyUSB0'
    add_reader, add_badge = block('2. Add the reader and a badge', 'sh').splitlines()
    guest.run(add_reader)
    guest.run(f'systemd-run --unit=adding sh -c {shlex.quote(add_badge)}')
    until(lambda: present(guest, sims) or guest.attempt(f'sleep 2; rfid-gate check {ID}')[0] == 0,
          'the badge to be added', 200)

    guest.run(f'printf %s {shlex.quote(block("3. Describe the kiosk", "ini"))} '
              '>/etc/rfidd/gate.conf')
    command, *shown = block('3. Describe the kiosk', 'console').splitlines()
    assert guest.run(command.removeprefix('$ ')).splitlines() == shown
    guest.run(f'echo {SLOW_MACHINE_SETTING} >>/etc/rfidd/gate.conf')
    guest.run(f'''echo 'CHROMIUM_FLAGS="$CHROMIUM_FLAGS {SLOW_MACHINE_FLAGS}"' '''
              '>/etc/chromium.d/slow-machine')
    guest.run(block('4. Start the browser', 'sh'))
    wait_locked(guest)
    guest.wait(f'test $({CONNECTIONS}) -ge 1')
    assert guest.run('systemctl show --value --property=StatusText rfid-gate') == 'Doors: kiosk'


def test_tap_starts_the_unit_the_kiosk_hears_the_name_and_no_id_and_a_tap_stops_it(guest, sims):
    guest.run('systemd-run --unit=listener --uid=kiosk -p StandardOutput=file:/tmp/heard '
              'dbus-monitor --system type=signal')
    guest.wait('grep -q NameAcquired /tmp/heard')
    begin_session(guest, sims)
    until(lambda: 0.5 < dark_share(guest) < 0.9, "the page below the browser's tabs", 400)
    assert guest.run(f'sudo -u kiosk busctl get-property {DOOR} Holder') == f's "{NAME}"'
    assert tap(guest, sims, OTHER_ID)['reason'] == 'unknown'
    guest.run('systemctl reload rfid-gate; systemctl is-active kiosk-session')

    end = tap(guest, sims)
    assert (end['event'], end['reason'], end['action']) == ('session-end', 'tap', 'ok'), end
    wait_locked(guest)
    guest.wait('grep -q member=SessionEnded /tmp/heard')
    heard = guest.run('cat /tmp/heard')
    assert 'member=Decided' in heard and NAME in heard
    assert [text for text in (ID, OTHER_ID, PRINTED, 'TagDetected') if text in heard] == []


def test_kiosk_user_cannot_reach_the_daemon_and_others_cannot_reach_the_gate(guest):
    for user, command in (('kiosk', f'{READER} State'), ('outsider', f'busctl call {DOOR} End')):
        assert 'Access denied' in guest.run(f'! sudo -u {user} {command} 2>&1')
    guest.run('! sudo -u kiosk systemctl --no-ask-password start kiosk-session')


def test_killed_or_stopped_gate_locks(guest, sims):
    for command, cause in (('kill --kill-whom=main -s KILL', 'crash'), ('restart', 'stopped')):
        begin_session(guest, sims)
        guest.run(f'systemctl {command} rfid-gate')
        wait_locked(guest)
        guest.wait('systemctl is-active rfid-gate')
        assert audit(guest, 'session-end')[-1]['reason'] == cause


def test_reboot_during_a_session_comes_back_locked(guest, sims):
    begin_session(guest, sims)
    guest.reboot()
    wait_locked(guest)
    guest.wait(f'busctl get-property {DOOR} State | grep -q \'"locked"\'')
    assert audit(guest, 'session-end')[-1]['reason'] == 'stopped'


def test_confined_gate_sees_whether_the_clock_is_confirmed(guest):
    def status():
        guest.run('rm -f /var/lib/rfid-gate/clock-confirmed; systemctl restart rfid-gate')
        return guest.run('systemctl show --value --property=StatusText rfid-gate')
    assert 'unconfirmed' not in status()
    guest.run('date --set "+7 days"')
    assert 'unconfirmed' in status() and audit(guest, 'clock')[-1]['reason'] == 'unconfirmed'
    # As a time service does: ADJ_MAXERROR, with an error of 0.
    guest.run('perl -e \'$state = pack("i x204", 4); exit(syscall(159, $state) < 0)\'')
    assert 'unconfirmed' not in status()
