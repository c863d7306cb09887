"""Each way to get the broker or the configuration wrong gives a message that says which."""
import contextlib
import re
import socket
import time

from support.mqtt import PASSWORD, USER, MqttBridge, reserve_port
from support.programs import ROOT, until

# A label of over 63 characters cannot be put into a DNS query, so none is ever sent.
UNRESOLVABLE = 'x' * 64 + '.invalid'


def test_wrong_host_password_or_certificate_is_named(tmp_path, bus, broker, secrets, secure):
    client = dict(CertFile=secrets / 'client.pem', KeyFile=secrets / 'client.key')
    stranger = dict(CertFile=secrets / 'stranger.pem', KeyFile=secrets / 'stranger.key')
    with contextlib.ExitStack() as stack:
        closed = stack.enter_context(reserve_port()).getsockname()[1]
        silent = stack.enter_context(reserve_port())
        silent.listen()
        # With its queue full, this one ignores a new connection, as a firewall would.
        full = stack.enter_context(reserve_port())
        full.listen(0)
        stack.enter_context(socket.create_connection(full.getsockname()))
        cases = [
            ('open', dict(Host=UNRESOLVABLE), 'cannot be resolved'),
            ('open', dict(Port=closed), 'Connection refused. Check Host= and Port='),
            ('open', dict(Port=silent.getsockname()[1]), 'does not answer'),
            ('open', dict(Port=full.getsockname()[1]), 'No answer yet'),
            ('login', {}, 'without a password'),
            ('tls', dict(secure, PasswordFile=secrets / 'wrong'), 'bridge or its password'),
            ('tls', dict(secure, PasswordFile=secrets / 'spaced'), 'a space at the end'),
            ('tls', dict(secure, CaFile=secrets / 'stranger.pem'), 'certificate is not trusted'),
            ('tls', dict(secure, CaFile=None), 'certificate is not trusted'),
            ('tls', dict(secure, CaFile=secrets / 'wrong'), 'CaFile= holds no certificate'),
            ('expired', secure, 'certificate has expired'),
            ('elsewhere', secure, 'certificate is not for 127.0.0.1'),
            ('elsewhere', dict(secure, CaFile=None), 'certificate is not trusted'),
            ('tls', {}, 'set Tls=yes'),
            ('login', secure, "the broker's port for TLS"),
            ('mutual', secure, 'wants a client certificate'),
            ('mutual', dict(secure, **stranger), 'CertFile='),
            ('mutual', {**secure, **client, 'KeyFile': stranger['KeyFile']}, 'and its key')]
        bridges = [MqttBridge(tmp_path, bus, broker, f'case{each}') for each in range(len(cases))]
        for bridge, (listener, keys, _) in zip(bridges, cases):
            stack.callback(bridge.stop)
            bridge.configure(listener, Readers='music', **keys).start()
        for bridge, (_, _, message) in zip(bridges, cases):
            bridge.wait_log(message)
            log = bridge.stop()
            assert 'Connected' not in log and PASSWORD.strip() not in log
    assert broker.retained() == {}


def test_credential_system_authorities_and_client_certificate_work(bridge, secrets):
    bridge.env.update(CREDENTIALS_DIRECTORY=str(secrets), SSL_CERT_FILE=f'{secrets}/authority.pem')
    bridge.configure('tls', Tls='yes', Username=USER).start().wait_log('Connected')
    bridge.stop()
    del bridge.env['CREDENTIALS_DIRECTORY']
    bridge.configure('mutual', Tls='yes', CertFile=secrets / 'client.pem',
                     KeyFile=secrets / 'client.key').start().wait_log('Connected')
    bridge.stop()

    # CaFile= replaces the system's authorities.
    bridge.configure('tls', Tls='yes', CaFile=secrets / 'stranger.pem').start()
    bridge.wait_log('not trusted')


def test_pauses_between_attempts_grow(bridge, broker):
    start = time.monotonic()
    bridge.configure('login').start()
    until(lambda: broker.log_file.read_text().count('New connection') >= 5, 'five attempts')
    assert time.monotonic() - start >= 0.25 + 0.5 + 1 + 2
    assert bridge.stop().count('refused') == 1


def test_two_machines_with_one_node_name_are_told_so(bridge, broker, bus, tmp_path):
    bridge.start().wait_log('Connected')
    twin = MqttBridge(tmp_path, bus, broker).start()
    try:
        bridge.wait_log('no other machine has Node=hall')
    finally:
        twin.stop()


def test_mistakes_in_the_configuration_are_explained(bridge, secrets, tmp_path):
    bridge.env['LSAN_OPTIONS'] = 'detect_leaks=0'
    (tmp_path / 'two').write_text('user\nsecret\n')
    for keys, message in [
            (dict(Host=None), 'Name the broker with Host='),
            (dict(Host='mqtts://user:secret@127.0.0.1'), 'line 2: Host: Give only a host name'),
            (dict(Host='127.0.0.1:1883'), 'The port goes in Port='),
            (dict(Port=65536), 'line 3: Port: '),
            (dict(Node='a/b'), 'is not a name'),
            (dict(Readers='music;+'), '"+" is not a name'),
            (dict(Doors='#'), '"#" is not a name'),
            (dict(DiscoveryPrefix='home/#'), 'Use letters'),
            (dict(Notation='decimal'), 'uid32-le, '),
            (dict(Password='secret'), 'no key Password; it has Host, Port, Username, PasswordFile'),
            (dict(host='other'), 'host= is given twice'),
            (dict(Username='"bridge"'), 'without quotes'),
            (dict(Tls='maybe'), 'yes or no'),
            (dict(CaFile=secrets / 'authority.pem'), 'need Tls=yes'),
            (dict(Tls='yes', CaFile=tmp_path / 'none'), 'cannot read'),
            (dict(Tls='yes', CertFile=secrets / 'client.pem'), 'both CertFile= and KeyFile='),
            (dict(PasswordFile=secrets / 'wrong'), 'needs Username='),
            (dict(Username=USER, PasswordFile=tmp_path / 'two'), 'only the password'),
            (dict(Username=USER + '\nsecret'), 'line 6: This line is not a [section]')]:
        output = bridge.configure(**keys).run('--check-config', status=2)
        assert message in output and 'secret' not in output.replace('secrets', ''), keys


def test_example_configuration_is_valid_with_every_line_in_force(bridge, secrets):
    example = (ROOT / 'clients/mqtt/system/mqtt.conf').read_text()
    bridge.config.write_text(example)
    assert 'Nothing is published' in bridge.run('--check-config')
    example = re.sub(r'=/etc/\S+', f'={secrets}/wrong', example)
    bridge.config.write_text(re.sub(r'^#(?=\w)', '', example, flags=re.M))
    assert bridge.run('--check-config') == 'The configuration is valid.\n'
