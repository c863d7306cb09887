"""Fixtures for rfid-mqtt: a broker with a listener for each kind of login, and the bridge."""
import contextlib
import subprocess

import pytest

from support.mqtt import PASSWORD, USER, Broker, MqttBridge, make_certificate
from support.stand_ins import FakeDoors, FakeReaders


@pytest.fixture(scope='session')
def secrets(tmp_path_factory):
    """A directory of certificates, their keys, and the password in both forms."""
    directory = tmp_path_factory.mktemp('secrets')
    for authority in 'authority', 'stranger':
        make_certificate(directory, authority)
    make_certificate(directory, 'broker', 'authority')
    make_certificate(directory, 'client', 'authority')
    make_certificate(directory, 'expired', 'authority', days=-1)
    make_certificate(directory, 'elsewhere', 'authority', address='DNS:broker.invalid')
    (directory / 'rfid-mqtt.password').write_text(PASSWORD + '\r\n', encoding='utf-8-sig')
    (directory / 'wrong').write_text(PASSWORD.strip())
    (directory / 'spaced').write_text(PASSWORD + ' \n \n')
    subprocess.run(['mosquitto_passwd', '-b', '-c', directory / 'logins', USER, PASSWORD],
                   check=True)
    return directory


@pytest.fixture
def broker(tmp_path, secrets):
    def tls(name):
        return (f'cafile {secrets}/authority.pem\ncertfile {secrets}/{name}.pem\n'
                f'keyfile {secrets}/{name}.key\n')
    login = f'password_file {secrets}/logins'
    with contextlib.closing(Broker(
            tmp_path, login=login, tls=tls('broker') + login, expired=tls('expired') + login,
            elsewhere=tls('elsewhere') + login,
            mutual=tls('broker') + 'require_certificate true\nuse_identity_as_username true')
    ) as instance:
        yield instance.start()


@pytest.fixture
def secure(secrets):
    """The keys for the listener `tls`."""
    return dict(Tls='yes', CaFile=secrets / 'authority.pem', Username=USER,
                PasswordFile=secrets / 'rfid-mqtt.password')


@pytest.fixture
def bridge(tmp_path, bus, broker):
    """Not yet started."""
    program = MqttBridge(tmp_path, bus, broker)
    yield program
    program.stop()


@pytest.fixture
def readers(bus):
    with contextlib.closing(FakeReaders(bus, 'music', 'private')) as fake:
        yield fake


@pytest.fixture
def doors(bus):
    with contextlib.closing(FakeDoors(bus, 'front', 'safe')) as fake:
        yield fake
