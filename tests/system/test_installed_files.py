"""What `meson install` lays down, and the unit among it."""
import json
import os
import re
import subprocess

import pytest

from support.programs import BUILD, ROOT


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def installed(tmp_path):
    """The prefix of an installation under DESTDIR, which is `tmp_path`."""
    output('meson', 'install', '--no-rebuild', '-C', BUILD,
           env=dict(os.environ, DESTDIR=str(tmp_path)))
    options = json.loads(output('meson', 'introspect', '--buildoptions', BUILD))
    return tmp_path / next(each['value'] for each in options if each['name'] == 'prefix')[1:]


def test_installation_is_whole_and_its_files_name_the_installed_daemon(installed, tmp_path):
    expected = [
        'bin/rfidctl', 'bin/rfid-sim', 'bin/rfid-gate', 'bin/rfid-screen', 'bin/rfid-mqtt',
        'share/man/man8/rfid-screen.8', 'share/man/man8/rfid-mqtt.8',
        'lib/udev/rules.d/99-rfidd.rules',
        'lib/sysusers.d/rfidd.conf', 'share/dbus-1/system.d/org.rfidd.conf',
        'share/polkit-1/actions/org.rfidd.policy', 'share/doc/rfidd/examples/rfidd.conf',
        'share/doc/rfidd/docs/gate.md', 'share/doc/rfidd/examples/50-rfidd-service.rules',
        *(f'share/dbus-1/interfaces/{file.name}' for file in (ROOT / 'dbus').glob('*.xml'))]
    assert [name for name in expected if not (installed / name).is_file()] == []
    for name in ('lib/systemd/system/rfidd.service',
                 'share/dbus-1/system-services/org.rfidd.service'):
        program = re.search('^Exec(?:Start)?=/(.*)', (installed / name).read_text(), re.M)[1]
        assert output(tmp_path / program, '--version').startswith('rfidd ')


def test_links_in_the_installed_manual_lead_to_installed_files(installed):
    docs = installed / 'share/doc/rfidd/docs'
    targets = {target for page in docs.glob('*.md')
               for target in re.findall(r'\]\((?!https?:)([^)#]+)', page.read_text())}
    assert 'gate.md' in targets
    assert [target for target in targets if not (docs / target).exists()] == []
    assert '`man rfidd.conf` has' in (docs / 'configuration.md').read_text()


def test_everything_goes_under_the_prefix(tmp_path):
    output('meson', 'setup', '--prefix=/opt/rfid', tmp_path, ROOT)
    targets = json.loads(output('meson', 'introspect', '--installed', tmp_path)).values()
    assert targets and [path for path in targets if not path.startswith('/opt/rfid/')] == []
    assert 'ExecStart=/opt/rfid/' in (tmp_path / 'systemd/rfidd.service').read_text()


def test_daemon_needs_only_glib_libudev_and_libsystemd(tmp_path):
    off = [f'-D{name}=disabled' for name in ('rfidctl', 'gate', 'screen', 'mqtt', 'man')]
    output('meson', 'setup', *off, tmp_path, ROOT)
    needed = json.loads(output('meson', 'introspect', '--dependencies', tmp_path))
    assert {each['name'] for each in needed} == {'glib-2.0', 'gio-unix-2.0', 'libudev',
                                                 'libsystemd'}
    assert 'scdoc' not in (tmp_path / 'build.ninja').read_text()


@pytest.mark.parametrize('groups, options, expected', [
    ('dialout|uucp', [], 'dialout'), ('uucp', [], 'uucp'), ('none', ['-Dserial_group=tty'], 'tty')])
def test_service_gets_the_machines_serial_group(tmp_path, groups, options, expected):
    getent = tmp_path / 'getent'
    getent.write_text(f'#!/bin/sh\ncase $2 in {groups}) exit 0 ;; esac\nexit 2\n')
    getent.chmod(0o755)
    output('meson', 'setup', '--auto-features=disabled', '-Dtests=false', *options,
           tmp_path / 'build', ROOT, env=dict(os.environ, PATH=f'{tmp_path}:{os.environ["PATH"]}'))
    unit = (tmp_path / 'build/systemd/rfidd.service').read_text()
    assert f'\nSupplementaryGroups={expected}\n' in unit


@pytest.mark.parametrize('unit', ['systemd/rfidd', 'clients/screen/rfid-screen',
                                  'clients/mqtt/rfid-mqtt'])
def test_unit_is_confined_to_an_exposure_of_at_most_1_5(unit):
    report = output('systemd-analyze', 'security', '--offline=true', '--threshold=15',
                    BUILD / f'{unit}.service')
    assert 'Overall exposure level' in report
    assert not re.search('Unknown (key|section)|Failed to parse', report)


def test_example_configuration_is_valid_with_every_line_in_force(daemon, client):
    example = (ROOT / 'systemd/rfidd.conf').read_text()
    # Our own paths, so that no real port of this machine is opened.
    example = example.replace('Device=/dev', f'Device={daemon.config.parent}')
    daemon.config.write_text(re.sub(r'^#(?=\S)', '', example, flags=re.M))
    daemon.start()
    ports = client.call('/org/rfidd', 'ListPorts')
    assert {port['name']: port['driver'] for port in ports if port.get('source') == 'config'} == {
        'front': 'lf1s', 'desk': 'tagtracer', 'barn': 'text'}
