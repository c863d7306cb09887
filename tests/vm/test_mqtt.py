"""rfid-mqtt's package and unit under the real systemd, with a broker on the guest's loopback."""
import json
import re
import shutil
import subprocess

import pytest

from support.mqtt import MOSQUITTO, USER, make_certificate

PASSWORD = 'swordfish'
HERE = '/mnt/broker'
LOGIN = f'-h localhost -p 8883 --cafile {HERE}/authority.pem -u {USER} -P {PASSWORD}'
BROKER_CONFIG = f'''user root
listener 8883 127.0.0.1
certfile {HERE}/broker.pem
keyfile {HERE}/broker.key
password_file {HERE}/logins
'''
BRIDGE_CONFIG = f'''[mqtt]
Host=localhost
Tls=yes
CaFile={HERE}/authority.pem
Username={USER}
Readers=front
'''


@pytest.fixture(scope='module')
def payload(payload):
    """The guest has no Mosquitto, so it gets ours with its libraries."""
    here = payload / 'broker'
    here.mkdir()
    for program in MOSQUITTO, shutil.which('mosquitto_sub'):
        for path in program, *re.findall(r'=> (/\S+)', subprocess.getoutput(f'ldd {program}')):
            if not path.endswith('/libc.so.6'):
                shutil.copy(path, here)
    make_certificate(here, 'authority')
    make_certificate(here, 'broker', 'authority', address='DNS:localhost')
    subprocess.run(['mosquitto_passwd', '-b', '-c', here / 'logins', USER, PASSWORD], check=True)
    (here / 'mosquitto.conf').write_text(BROKER_CONFIG)
    (here / 'mqtt.conf').write_text(BRIDGE_CONFIG)
    return payload


def start_program(guest, unit, command):
    guest.run(f'systemd-run --unit={unit} --setenv=LD_LIBRARY_PATH={HERE} '
              f'--property=StandardOutput=file:/tmp/{unit} {HERE}/{command}')


def wait_status(guest, text):
    guest.wait(f'systemctl show --property=StatusText rfid-mqtt | grep -q "{text}"')


def test_package_installs_and_waits_for_a_configuration(guest):
    guest.run('dpkg --install /mnt/build-deb/rfidd_*.deb /mnt/build-deb/rfid-mqtt_*.deb')
    assert guest.attempt('systemctl is-active rfid-mqtt')[1].strip() == 'inactive'


def test_mistake_in_the_configuration_is_shown_and_not_retried(guest):
    guest.attempt('echo nonsense >/etc/rfidd/mqtt.conf; systemctl start rfid-mqtt')
    wait_status(guest, 'mqtt.conf, line 1')
    guest.wait('systemctl is-failed rfid-mqtt')


def test_unit_starts_without_the_credential_and_logs_in_with_it(guest):
    start_program(guest, 'broker', f'mosquitto -c {HERE}/mosquitto.conf')
    guest.run(f'cp {HERE}/mqtt.conf /etc/rfidd; systemctl restart rfid-mqtt')
    wait_status(guest, 'without a password')
    guest.run(f'echo {PASSWORD} | install -D -m 600 /dev/stdin /etc/credstore/rfid-mqtt.password\n'
              'systemctl restart rfid-mqtt')
    wait_status(guest, 'Connected')


def test_tap_reaches_a_subscriber_and_the_stop_is_announced(guest, sims):
    start_program(guest, 'heard', f"mosquitto_sub {LOGIN} -v -t 'rfidd/guest/#'")
    device = guest.plug('FRONT', sims['front'].path, 1)
    guest.run(f'rfidctl add {device} --driver lf1s --name front')
    guest.wait('grep -q "reader/front/status online" /tmp/heard')
    sims['front'].place('em4100', '01026F6C3A')
    guest.wait('grep -q /scan /tmp/heard')
    scan = guest.run('grep /scan /tmp/heard').split(maxsplit=1)[1]
    assert json.loads(scan)['notations']['dez10'] == '0040856634'
    guest.run('systemctl stop rfid-mqtt')
    guest.wait('grep -q "guest/status offline" /tmp/heard')
