"""The package's life on a real kernel. The tests run in order, each from where the last ended."""
import json
import re
import shlex
import shutil
import subprocess

import pytest

from support.programs import ROOT
from support.scene import WRITABLE, tag_path

pytestmark = pytest.mark.timeout(900)

READERS = ('front', 'desk', 'gate')
HUB_PORTS = {'front': 1, 'desk': 2, 'gate': 3, 'spare': 4}
TAG = WRITABLE['lf1s']
DANGEROUS = 'lock 48-63 --force'
AS_SERVICE = 'systemd-run --quiet --pipe --wait --uid=badge-printer -p SupplementaryGroups=rfid'
AT_THE_CONSOLE = ('systemd-run --quiet --wait --uid=admin -p PAMName=login -p TTYPath=/dev/tty1 '
                  '-p StandardInput=tty-force -p StandardOutput=journal -E XDG_SEAT=seat0 '
                  '-E XDG_VTNR=1')


@pytest.fixture(scope='module')
def payload(payload, tmp_path_factory):
    """Compiling under emulation would be very slow, so a clone is built and installed here."""
    clone = tmp_path_factory.mktemp('clone')
    setup_local = '\n'.join(documented_steps('Under /usr/local')[:2])
    subprocess.run(['nice', 'sh', '-ec', f'''
        git clone --quiet {ROOT.as_uri()} .
        ./dev build
        meson install -C build --destdir {payload}/from-source
        {setup_local} -Dtests=false
        meson install -C build-local --destdir {payload}/local'''], cwd=clone, check=True)
    shutil.rmtree(clone)
    return payload


def documented_steps(heading):
    """The commands under a heading of the installation page."""
    page = (ROOT / 'docs' / 'installing.md').read_text()
    return re.search(f'## {heading}\n.*?```sh\n(.*?)```', page, re.S)[1].splitlines()


def run_as_admin(guest, steps):
    guest.run('echo "admin ALL=NOPASSWD: ALL" >/etc/sudoers.d/admin')
    guest.run('runuser -l admin -c ' + shlex.quote('\n'.join(['set -e', 'cd /mnt', *steps])))


def unit(guest, name):
    return guest.run(f'systemctl show --value --property={name} rfidd')


def plug(guest, sims, name):
    return guest.plug(name, sims[name].path, HUB_PORTS[name])


def get_property(name, key):
    return f'busctl get-property org.rfidd /org/rfidd/reader/{name} org.rfidd.Reader1 {key}'


def wait_property(guest, name, key, text):
    guest.wait(f'{get_property(name, key)} | grep -F {shlex.quote(text)}')


def read_command(name, tag, page):
    return shlex.join(['busctl', 'call', 'org.rfidd', tag_path(name, tag[1]), 'org.rfidd.Memory1',
                       'Read', 'uua{sv}', str(page), '1', '0'])


def assert_working(guest, sims, *names):
    """Each reader sees its own tag, and reads what only that tag holds now."""
    for name in names:
        sim, tag = sims[name], WRITABLE[sims[name].driver]
        count = sim.peek(*tag, 40)[3] + 1
        sim.poke(*tag, 40, bytes([0, 0, 0, count]))
        sim.place(*tag)
        wait_property(guest, name, 'Tags', tag[1])
        assert guest.run(read_command(name, tag, 40)) == f'ay 4 0 0 0 {count}'


def test_package_installs_as_documented_and_runs_confined(guest):
    build, *steps = documented_steps('From the Debian package')
    assert build == './dev deb'
    assert '\n'.join([build, *steps]) in (ROOT / 'README.md').read_text()
    run_as_admin(guest, steps)
    assert [unit(guest, key) for key in ('ActiveState', 'UnitFileState', 'NRestarts')] == [
        'active', 'enabled', '0']
    status = guest.run(f'cat /proc/{unit(guest, "MainPID")}/status')
    assert f'Uid:\t{guest.run("id -u rfidd")}\t' in status
    assert 'CapBnd:\t0000000000000000' in status and 'Seccomp:\t2' in status
    guest.run('systemd-analyze security --threshold=15 rfidd')
    assert guest.run('systemd-analyze verify --man=no rfidd.service') == ''


def test_first_hot_plug_after_a_boot_with_no_adapter(guest, sims):
    guest.reboot()
    assert unit(guest, 'ActiveState') == 'active'
    assert 'ftdi_sio' not in guest.run('cat /proc/modules')
    plug(guest, sims, 'spare')
    guest.run(f'rfidctl add {plug(guest, sims, "front")} --name front')
    wait_property(guest, 'front', 'State', 'ready')
    # An FTDI adapter holds short replies back for 16 ms unless it is told otherwise.
    timer = f'/sys/class/tty/$(basename {guest.device("front")})/device/latency_timer'
    assert guest.run(f'cat {timer}') == '1'


@pytest.mark.parametrize('name', READERS)
def test_reader_is_adopted_and_its_tag_is_seen_read_and_written(guest, sims, name):
    sim, tag = sims[name], WRITABLE[sims[name].driver]
    if name != 'front':
        guest.run(f'rfidctl add {plug(guest, sims, name)} --name {name}')
    wait_property(guest, name, 'Driver', sim.driver)
    assert_working(guest, sims, name)
    assert json.loads(guest.run(f'rfidctl wait --json --reader {name}'))['id'] == tag[1]
    guest.run(f'rfidctl write 32 DEADBEEF01020304 --reader {name}')
    assert sim.peek(*tag, 32, 2).hex() == 'deadbeef01020304'


def test_journal_has_fields_for_reader_and_driver_and_no_ids(guest):
    assert guest.run('journalctl --quiet RFIDD_READER=gate RFIDD_DRIVER=rwd-qt')
    journal = guest.run('journalctl --output=export _COMM=rfidd')
    assert [tag for _, tag in WRITABLE.values() if tag in journal] == []
    assert '3 ready' in unit(guest, 'StatusText')


def test_replug_under_another_number_keeps_the_name(guest, sims):
    before = {name: guest.device(name) for name in ('front', 'desk')}
    for name in before:
        guest.unplug(name)
    guest.wait(f'! {get_property("front", "Name")}')
    assert plug(guest, sims, 'desk') == before['front']
    assert plug(guest, sims, 'front') == before['desk']
    assert_working(guest, sims, *READERS)


@pytest.mark.parametrize('signal, result', [('KILL', 'signal'), ('STOP', 'watchdog')],
                         ids=['kill -9', 'hang'])
def test_service_recovers(guest, sims, signal, result):
    pid = unit(guest, 'MainPID')
    guest.run(f'kill -{signal} {pid}')
    guest.wait(f'! test -e /proc/{pid} && systemctl is-active rfidd')
    assert f"Failed with result '{result}'" in guest.run('journalctl --unit=rfidd')
    assert_working(guest, sims, *READERS)


def test_reload_applies_the_configuration_in_the_same_process(guest):
    pid = unit(guest, 'MainPID')
    guest.run('printf "[reader uart]\\nDevice=/dev/ttyS9\\n" >/etc/rfidd/rfidd.conf.d/uart.conf\n'
              'systemctl reload rfidd')
    guest.wait('rfidctl ports | grep uart')

    guest.run('echo "[reader" >/etc/rfidd/rfidd.conf.d/broken.conf')
    assert guest.attempt('systemctl reload rfidd')[0] != 0
    guest.run('rm /etc/rfidd/rfidd.conf.d/broken.conf; rfidctl ports | grep uart')
    guest.wait('journalctl --unit=rfidd | grep broken.conf')
    assert unit(guest, 'MainPID') == pid


def test_suspend_and_resume(guest, sims):
    pid = unit(guest, 'MainPID')
    guest.run('systemd-run --unit=watch rfidctl watch --json')
    guest.wait(f'journalctl --unit=watch | grep {TAG[1]}')
    assert 'rfidd' in guest.run('systemd-inhibit --list')

    guest.suspend()
    for name in READERS:
        sims[name].place('em4100', '01026F6C3A')
    sent = sims['desk'].stats()['bytes_sent']
    sims['desk'].wait_stats(lambda now: now['bytes_sent'] > sent + 60)
    for name in READERS:
        sims[name].remove()
    guest.resume()

    assert_working(guest, sims, *READERS)
    heard = guest.run('systemctl stop watch; journalctl --unit=watch --output=cat')
    assert 'suspend' in heard and '01026F6C3A' not in heard
    assert 'rfidd' in guest.run('systemd-inhibit --list')
    assert 'Delay lock is active' not in guest.run('journalctl --unit=systemd-logind')
    assert unit(guest, 'MainPID') == pid


def test_reboot_keeps_adopted_readers(guest, sims):
    guest.reboot()
    assert unit(guest, 'ActiveState') == 'active'
    assert_working(guest, sims, *READERS)


def test_outsider_can_neither_call_nor_hear(guest, sims):
    for user in 'outsider', 'admin':
        guest.run(f'systemd-run --unit=listen-{user} --uid={user} dbus-monitor --system '
                  'type=signal,path_namespace=/org/rfidd')
        guest.wait(f'journalctl --unit=listen-{user} | grep NameAcquired')
    sims['front'].place('em4100', '3501D5CBEE')
    guest.wait('journalctl --unit=listen-admin | grep 3501D5CBEE')
    assert_working(guest, sims, 'front')
    assert 'path=/org/rfidd' not in guest.run('journalctl --unit=listen-outsider')
    status, output = guest.attempt(f'runuser -u outsider -- {read_command("front", TAG, 4)}')
    assert status != 0 and 'Access denied' in output


def test_service_with_no_login_session_reads_and_with_the_example_rule_writes(guest, sims):
    assert TAG[1] in guest.run(f'{AS_SERVICE} rfidctl wait --reader front')
    assert guest.run(f'{AS_SERVICE} {read_command("front", TAG, 33)}') == 'ay 4 1 2 3 4'
    write = f'{AS_SERVICE} rfidctl write 5 0A0B0C0D --reader front'
    assert guest.attempt(write)[0] == 1
    assert sims['front'].peek(*TAG, 5) == bytes(4)

    guest.run('cp /usr/share/doc/rfidd/examples/50-rfidd-service.rules /etc/polkit-1/rules.d/')
    guest.wait(write)
    assert sims['front'].peek(*TAG, 5).hex() == '0a0b0c0d'
    status, output = guest.attempt(f'{AS_SERVICE} rfidctl {DANGEROUS} --reader front')
    assert status == 1 and 'org.rfidd.write-dangerous' in output


def test_active_local_user_writes_user_pages_and_no_more(guest, sims):
    guest.run('systemctl stop getty@tty1')
    locks = sims['front'].peek(*TAG, 1)
    for command, status in [('write 6 11223344', 0), (DANGEROUS, 1), ('disable', 1)]:
        assert guest.attempt(
            f'{AT_THE_CONSOLE} sh -c "rfidctl {command} --reader front </dev/null"')[0] == status
    assert sims['front'].peek(*TAG, 6).hex() == '11223344'
    assert sims['front'].peek(*TAG, 1) == locks


def test_rfidctl_asks_for_an_administrators_password_on_its_terminal(guest, sims):
    """In a login session with no seat, as over SSH, where a plain write needs it too."""
    locks = sims['front'].peek(*TAG, 1)
    command = f"runuser -l admin --session-command 'rfidctl {DANGEROUS} --reader front'"
    guest.run('mkfifo /run/keys; touch /run/screen; systemd-run --unit=terminal sh -c '
              + shlex.quote(f'script -qfc "{command}" /run/screen <>/run/keys'))
    for count, action in enumerate(['org.rfidd.write', 'org.rfidd.write-dangerous'], 1):
        guest.wait(f'[ $(grep -c Password /run/screen) = {count} ] '
                   '|| ! systemctl is-active terminal')
        screen = guest.run('cat /run/screen')
        assert re.findall(r'AUTHENTICATING FOR (\S+)', screen)[count - 1:] == [action], screen
        assert sims['front'].peek(*TAG, 1) == locks
        guest.run('echo swordfish >/run/keys')
    guest.wait('! systemctl is-active terminal')
    assert sims['front'].peek(*TAG, 1) != locks


def test_stop_takes_under_two_seconds_with_a_mute_reader_and_a_call_starts_it_again(guest, sims):
    stuck = sims['gate'].after(1, 'fault silence on', only='write')
    guest.run(f'systemd-run rfidctl write 48 {"AB" * 32} --reader gate')
    sims['gate'].wait_trigger(stuck)
    guest.run('systemctl stop rfidd')
    # Any longer, and systemd would have killed it and said "timeout".
    assert [unit(guest, key) for key in ('TimeoutStopUSec', 'Result', 'ActiveState')] == [
        '2s', 'success', 'inactive']

    sims['gate'].fault('silence', False)
    guest.run('runuser -u admin -- rfidctl list')
    assert unit(guest, 'ActiveState') == 'active'
    assert_working(guest, sims, *READERS)


def test_unadopted_adapter_was_never_opened(guest, sims):
    """Opening an FTDI port sets its speed, which QEMU passes on to the simulator's side."""
    assert guest.device('spare') in guest.run('rfidctl ports')
    assert sims['spare'].stats()['bytes_received'] == 0
    assert sims['spare'].stats()['baud'] != 9600
    guest.run(f'stty -F {guest.device("spare")}')
    sims['spare'].wait_stats(lambda now: now['baud'] == 9600)


def test_marked_port_starts_the_service_and_is_hidden_from_modemmanager(guest, sims):
    guest.run(f'rfidctl udev-rule {guest.device("spare")} >/etc/udev/rules.d/70-rfidd-spare.rules\n'
              'udevadm control --reload; systemctl stop rfidd')
    guest.unplug('spare')
    device = plug(guest, sims, 'spare')
    guest.wait('systemctl is-active rfidd')
    wait_property(guest, 'reader0', 'Driver', 'lf1s')
    assert 'ID_MM_DEVICE_IGNORE=1' in guest.run(f'udevadm info {device}')
    assert 'ID_MM_DEVICE_IGNORE' not in guest.run(f'udevadm info {guest.device("front")}')


def test_removing_the_package_keeps_the_users_data(guest, sims):
    guest.run('apt-get -y remove rfidd; test -s /etc/rfidd/rfidd.conf.d/uart.conf')
    assert unit(guest, 'ActiveState') == 'inactive'
    run_as_admin(guest, documented_steps('From the Debian package')[1:])
    assert_working(guest, sims, *READERS)


def install_from_source(guest, sims, directory):
    """Copies what `meson install` has laid down, and takes the page's steps from there."""
    build, install, *steps = documented_steps('From source')
    assert (build, install) == ('./dev build', 'sudo meson install -C build')
    guest.run('userdel rfidd; groupdel rfid; systemctl reload dbus')
    guest.run(f'tar -C {directory} --owner=0 --group=0 -c . | tar -C / --no-overwrite-dir -x')
    run_as_admin(guest, steps)
    guest.run(f'rfidctl add {guest.device("front")} --name front')
    assert_working(guest, sims, 'front')
    assert TAG[1] in guest.run('runuser -l admin -c "rfidctl wait --reader front"')


def test_clone_installs_under_usr_local_as_documented(guest, sims):
    guest.run('apt-get -y purge rfidd; test ! -e /var/lib/rfidd\n'
              'rm /etc/udev/rules.d/70-rfidd-spare.rules')
    install_from_source(guest, sims, '/mnt/local')
    assert '/usr/local/sbin/rfidd' in unit(guest, 'ExecStart')
    guest.run('pkaction | grep -q ^org.rfidd; test -s /var/lib/rfidd/readers.state')
    guest.run('systemctl stop rfidd; rfidctl list')
    guest.run('systemctl disable --now rfidd; rm -r /var/lib/rfidd\n'
              'find /mnt/local -type f -printf "/%P\\n" | xargs rm')


def test_clone_installs_as_documented(guest, sims):
    install_from_source(guest, sims, '/mnt/from-source')
    assert '=/usr/sbin/rfidd' in unit(guest, 'ExecStart')


def test_none_of_this_wrote_the_eeprom(guest, sims):
    assert sims['gate'].stats()['commands'] > 0
    assert sims['gate'].stats()['eeprom_writes'] == 0
