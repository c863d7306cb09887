"""rfidctl doctor, on faked adapters and beside programs that the tests start."""
import os
import shutil

import pytest

from support.bus import MANAGER, Bus
from support.daemon import Daemon
from support.programs import until
from support.scene import section


def findings(rfidctl, status=1):
    return {each['code']: each for each in rfidctl.json('doctor', status=status)}


@pytest.fixture
def program(rfidctl, tmp_path):
    """Starts a process of a given name, which may hold a port open and locked."""
    def start(name, port=None):
        shutil.copy('/bin/sleep', tmp_path / name)
        hold = ['flock', '--no-fork', port] if port else []
        pid = rfidctl.beside(*hold, tmp_path / name, 600).process.pid
        until(lambda: os.readlink(f'/proc/{pid}/exe').endswith(name), name)
        return pid
    return start


def test_healthy_reader_has_no_problem(rfidctl, usb, desk):
    desk(front='lf1s')
    assert rfidctl('doctor').out.endswith('No problem was found.')
    rfidctl('disable')
    assert 'enable front' in findings(rfidctl)['disabled']['cure']
    desk.sims['front'].unplug()
    desk.client.next('InterfacesRemoved')
    assert 'front is not plugged in' in findings(rfidctl)['absent']['message']


def test_settings_that_hide_tags_are_found(rfidctl, usb, desk):
    desk(front='rwd-qt')
    assert 'not look for em4100' in findings(rfidctl, 0)['types']['message']
    rfidctl('allow-list', 'set', '0040856634')
    rfidctl('settings', 'rf=off')
    found = findings(rfidctl)
    assert 'rf=on' in found['field-off']['cure'] and found['allow-list']['level'] == 'note'


def test_missing_daemon_or_bus_is_found(rfidctl, usb, tmp_path):
    rfidctl.command.remove('--session')
    assert 'sudo systemctl start rfidd' in rfidctl('doctor', status=1).out
    rfidctl.env['DBUS_SYSTEM_BUS_ADDRESS'] = f'unix:path={tmp_path}/none'
    assert list(findings(rfidctl)) == ['no-bus']


def test_user_outside_the_group_is_told_how_to_join(rfidctl, tmp_path):
    (tmp_path / 'closed.conf').write_text(
        '<busconfig><listen>unix:tmpdir=/tmp</listen><policy context="default"><allow own="*"/>'
        '<allow receive_sender="*"/><allow send_destination="*"/>'
        '<deny send_destination="org.rfidd"/></policy></busconfig>')
    (tmp_path / 'passwd').write_text(f'kiosk:x:{os.getuid()}:{os.getgid()}::/:/bin/sh\n')
    bus = Bus(tmp_path, tmp_path / 'closed.conf')
    daemon = Daemon(tmp_path, bus)
    try:
        rfidctl.env = dict(daemon.start().env, LD_PRELOAD='libnss_wrapper.so',
                           NSS_WRAPPER_DISABLE_DEEPBIND='1', NSS_WRAPPER_PASSWD='passwd',
                           NSS_WRAPPER_GROUP='group')
        for group, code, cure in (('rfid:x:64100:', 'not-in-group', 'usermod -aG rfid kiosk'),
                                  ('rfid:x:64100:kiosk', 'stale-login', 'newgrp rfid'),
                                  (f'rfid:x:{os.getgid()}:', 'bus-policy', 'reload dbus'),
                                  ('other:x:64100:', 'no-group', 'sysusers')):
            (tmp_path / 'group').write_text(group + '\n')
            assert cure in findings(rfidctl)[code]['cure']
        for verb in ('list', 'watch'):
            assert 'Only root and the group rfid' in rfidctl.fails(verb)
    finally:
        daemon.stop()
        bus.stop()


def test_port_that_nobody_added_is_offered_and_not_opened(rfidctl, daemon, usb, simulate):
    sim = simulate('port', 'lf1s')
    usb.add(sim)
    daemon.start()
    assert 'add /dev/ttyUSB0' in findings(rfidctl)['no-reader']['cure']
    assert sim.stats()['opens'] == 0


@pytest.mark.parametrize('name, cure', [('minicom', 'close the program'), ('gpsd', 'USBAUTO'),
                                        ('ModemManager', 'udev-rule')])
def test_holder_of_the_port_is_named(rfidctl, daemon, client, simulate, program, name, cure):
    sim = simulate('port', 'lf1s')
    pid = program(name, sim.path)
    daemon.config.write_text(section('front', sim))
    daemon.start()
    client.wait_reader('front', FaultCode='busy')
    held = findings(rfidctl)['port-held']
    assert f'in use by {name} (pid {pid})' in held['message'] and cure in held['cure']


def test_adapter_that_brltty_took_is_found(rfidctl, daemon, usb, program):
    usb.add_without_tty('1a86/7523', 'usbfs')
    usb.add_without_tty('46d/c52b', 'usbfs')
    program('brltty')
    daemon.start()
    found = rfidctl.json('doctor', status=1)
    assert [each['code'] for each in found] == ['daemon', 'no-port', 'brltty']
    assert 'CH340' in found[2]['message'] and 'remove brltty' in found[2]['cure']


def test_programs_that_probe_new_ports_are_noted(rfidctl, daemon, client, usb, simulate, program):
    shared = dict(RFIDD_DRIVER='lf1s', ID_MM_CANDIDATE='1')
    usb.add(simulate('a', 'lf1s'), ID_MM_DEVICE_IGNORE='1', **shared)
    usb.add(simulate('b', 'lf1s'), SYSTEMD_WANTS='gpsdctl@ttyUSB1.service', **shared)
    program('ModemManager')
    daemon.start()
    client.wait_reader('reader0')
    client.wait_reader('reader1')
    notes = [each for each in rfidctl.json('doctor') if each['level'] == 'note']
    assert [each['code'] for each in notes] == ['modem-manager', 'gpsd']
    assert all('/dev/ttyUSB1' in each['message'] for each in notes)


def test_adapter_without_hardware_cts_is_named(rfidctl, daemon, client, usb, simulate):
    sim = simulate('port', 'rwd-qt')
    sim.fault('no-cts', True)
    usb.add(sim, 'ch341', RFIDD_DRIVER='rwd-qt')
    daemon.start()
    client.wait_reader('reader0', FaultCode='no-answer')
    found = findings(rfidctl)
    assert 'ch341' in found['no-cts']['message'] and 'FTDI' in found['no-cts']['cure']


def test_bad_checksums_are_diagnosed(rfidctl, daemon, client, simulate):
    sim = simulate('port', 'rdm6300')
    sim.fault('bad-checksum', True)
    sim.place('em4100', '01026F6C3A')
    daemon.config.write_text(section('front', sim))
    daemon.start()
    client.wait_reader('front', FaultCode='bad-checksum')
    assert 'ground wire' in findings(rfidctl)['bad-checksum']['cure']
    assert 'checksum' in rfidctl('list').out.splitlines()[-1]


def test_a_reader_that_has_given_no_tag_is_not_called_well(rfidctl, usb, desk):
    desk(front='em18', back='lf1s')

    out = rfidctl('doctor').out

    assert out.count('it has read no tag yet') == 2 and 'No problem was found' not in out
    assert 'front takes no commands' in findings(rfidctl, 0)['no-tag-yet']['message']
    for sim in desk.sims.values():
        sim.place('em4100', '01026F6C3A')
        desk.client.next('TagDetected')
    out = rfidctl('doctor').out
    assert 'no tag' not in out and out.endswith('No problem was found.')


def test_cures_fit_how_the_port_was_added(rfidctl, daemon, client, usb, simulate):
    def start(driver):
        sims = {name: simulate(f'{name}-{driver}', 'rdm6300') for name in names}
        usb.add(sims['marked'], serial=driver, RFIDD_DRIVER=driver, RFIDD_NAME='marked')
        daemon.config.write_text(section('configured', sims['configured'], Driver=driver))
        daemon.start('--reader', f'{driver}:{sims["reader0"].path}')
        client.call(MANAGER, 'AddReader', sims['added'].path, driver, name='added')
        return sims

    def check(code, driver):
        for name in names:
            client.wait_reader(name, FaultCode=code)
        told = {each['message'].split(':')[0]: each['message'] + each.get('cure', '')
                for each in rfidctl.json('doctor', status=1) if each['code'] == code}
        assert f'set Driver={driver} under [reader configured] in ' in told['configured']
        assert f'udev-rule /dev/ttyUSB0 --driver {driver}' in told['marked']
        assert f'--reader {driver}:{sims["reader0"].path}' in told['reader0']
        assert f'"rfidctl --session add {sims["added"].path} --driver {driver}"' in told['added']

    names = ('configured', 'marked', 'reader0', 'added')
    sims = start('lf1s')
    check('no-answer', 'auto')
    for sim in sims.values():
        sim.place('em4100', '01026F6C3A')
    check('wrong-driver', 'rdm6300')

    rfidctl('add', sims['added'].path, '--driver', 'rdm6300')
    assert client.next('TagDetected')[3]['reader'] == 'added'


def test_wait_names_the_family_of_an_rwd_qt_when_it_times_out(rfidctl, desk):
    desk(front='rwd-qt').place('em4100', '01026F6C3A')

    error = rfidctl.fails('wait', '--timeout', '0.3')

    assert 'front is set to the tag family hitag1, hitag-s' in error and 'types TYPE' in error


def test_baud_is_given_to_add_and_kept_in_a_udev_rule(rfidctl, daemon, client, usb, simulate):
    sims = [simulate(name, 'parallax') for name in 'ab']
    usb.add(sims[0], serial='A')
    usb.add(sims[1], serial='B', RFIDD_DRIVER='text', RFIDD_BAUD='2400', RFIDD_NAME='marked')
    daemon.start()

    assert 'Use 1200, 2400' in rfidctl.misused('add', '/dev/ttyUSB0', '--baud', '2401')
    assert 'only for read-only' in rfidctl.misused('add', '--driver', 'lf1s', '--baud', '2400')
    rfidctl('add', '--driver', 'id12', '--baud', '2400', '--name', 'added')

    assert rfidctl('udev-rule', 'added').out.endswith('ENV{RFIDD_BAUD}="2400"')
    client.wait_reader('marked')
    assert [sim.stats()['baud'] for sim in sims] == [2400, 2400]
