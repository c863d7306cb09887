"""Who may use rfid-screen, its limits, and its configuration."""
import contextlib
import json
import re
import socket
from pathlib import Path

from support.programs import PATIENCE, ROOT, until

SOURCE = ROOT / 'clients' / 'screen'
LISTED = 'https://kiosk.example.org'


def connect(screen):
    return socket.create_connection(('127.0.0.1', screen.port), PATIENCE)


def read_to_end(connection):
    data = b''
    with connection, contextlib.suppress(ConnectionResetError):
        while more := connection.recv(1 << 16):
            data += more
    return data


def descriptors(screen):
    return len(list(Path(f'/proc/{screen.process.pid}/fd').iterdir()))


def test_it_listens_on_127_0_0_1_alone(screen):
    screen.start()
    listening = [fields[1] for table in Path('/proc/net').glob('tcp*')
                 for fields in map(str.split, table.read_text().splitlines())
                 if fields[3] == '0A' and fields[1].endswith(f':{screen.port:04X}')]
    assert listening == [f'0100007F:{screen.port:04X}']
    assert 'Choose another port' in screen.run('--port', str(screen.port), status=1)


def test_other_sites_are_refused_unless_they_are_listed(screen, doors):
    screen.config.write_text('[screen]\nOrigins=HTTPS://Kiosk.example.org:443/, http://[::1]:81\n')
    doors.start_session('kiosk', 'Member')
    screen.start()
    port = screen.port
    for method, path in ('GET', '/'), ('GET', '/events'), ('POST', '/end'), ('OPTIONS', '/end'):
        for host in (f'site.example:{port}', '127.0.0.1', f'127.0.0.1.site.example:{port}',
                     f'localhost:{port + 1}'):
            assert screen.status(path, method, Host=host) == 403, (path, host)
        for origin in ('null', '', 'http://kiosk.example.org', f'{LISTED}.site.example',
                       f'{LISTED}:8443', f'http://127.0.0.1:{port + 1}'):
            with screen.open(path, method, Origin=origin) as response:
                assert response.status == 403, (path, origin)
                assert 'Access-Control-Allow-Origin' not in response.headers
    for site in 'cross-site', 'same-site':
        assert screen.status('/events', Sec_Fetch_Site=site) == 403
        assert screen.status('/', Sec_Fetch_Site=site) == 200
    assert doors.calls == []

    assert screen.status('/events', Host=f'localhost:{port}',
                         Origin=f'http://localhost:{port}') == 200
    for origin in LISTED, 'http://[::1]:81':
        for method, path, status in (('GET', '/events', 200), ('POST', '/extend', 202),
                                     ('OPTIONS', '/extend', 204)):
            with screen.open(path, method, Origin=origin, Sec_Fetch_Site='cross-site') as response:
                assert (response.status, response.headers['Access-Control-Allow-Origin']) == (
                    status, origin)


def test_streams_are_limited_and_a_closed_one_frees_its_place(screen, doors):
    screen.start()
    streams = [screen.events() for _ in range(16)]
    assert (screen.status('/events'), screen.status('/')) == (503, 200)
    streams.pop().close()
    until(lambda: screen.status('/events') == 200, 'a free place')
    doors.decide('kiosk', 'denied', 'unknown')
    assert all(stream.next('decided') for stream in streams)


def test_idle_and_broken_requests_neither_pile_up_nor_keep_the_page_out(screen, doors):
    events = screen.start().events()
    before = descriptors(screen)
    host = f'Host: 127.0.0.1:{screen.port}\r\n'.encode()
    for request in (b'\x16\x03\x01\0\r\n\r\n', b'GET / HTTP/1.0\r\n\r\n',
                    b'GET /%00%zz/../x HTTP/1.1\r\n' + host + b'\r\n',
                    b'GET / HTTP/1.1\r\n' + host + host + b'\r\n',
                    b'GET / HTTP/1.1\r\n' + host + b'X: ' + b'x' * 70_000 + b'\r\n\r\n'):
        with connect(screen) as connection:
            connection.sendall(request)
            assert b' 200 ' not in read_to_end(connection)[:20]
    assert screen.status('/end', 'POST', body=bytes(2_000_000)) == 409

    idle = [connect(screen) for _ in range(100)]
    idle[-1].sendall(b'POST /end HTTP/1.1\r\n' + host + b'Content-Length: 9\r\n\r\n')
    assert screen.status('/') == 200
    assert descriptors(screen) <= before + 33
    assert {read_to_end(connection) for connection in idle} == {b''}
    until(lambda: descriptors(screen) == before, 'every connection to be closed')

    # The stream has outlasted the time limit of a request.
    doors.decide('kiosk', 'denied', 'unknown')
    events.next('decided')


def test_client_that_stops_reading_is_dropped_and_delays_nobody(screen, doors):
    events = screen.start().events()
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    stalled.settimeout(PATIENCE)
    stalled.connect(('127.0.0.1', screen.port))
    stalled.sendall(f'GET /events HTTP/1.1\r\nHost: 127.0.0.1:{screen.port}\r\n\r\n'.encode())
    assert stalled.recv(15) == b'HTTP/1.1 200 OK'
    for _ in range(100):
        doors.decide('kiosk', 'denied', 'revoked', 'n' * 2000)
        events.next('decided')
    assert 0 < read_to_end(stalled).count(b'event: decided') < 100


def test_example_configuration_changes_texts_colours_and_logo(screen, tmp_path):
    (tmp_path / 'logo.svg').write_text('<svg/>')
    example = re.sub(r'^#(?=\w)', '', (SOURCE / 'system/screen.conf').read_text(), flags=re.M)
    example = example.replace('/etc/rfidd/logo', f'{tmp_path}/logo') + 'Denied = Zurück #1\n'
    screen.config.write_text(example, encoding='utf-16', newline='\r\n')
    appearance = json.load(screen.start().open('/appearance'))
    assert (appearance['language'], appearance['colours']['accent']) == ('en-GB', '#2456d6')
    assert appearance['texts'].items() >= dict(
        title='Riverside Makerspace', denied='Zurück #1', finish='Finish').items()
    assert screen.open('/logo').read() == b'<svg/>'


def test_mistakes_in_the_configuration_name_their_line(screen, tmp_path):
    screen.env['LSAN_OPTIONS'] = 'detect_leaks=0'
    for text, message in {
            '[screen]\nOrigins=*': 'not an origin',
            '[screen]\nOrigins=kiosk.example.org': 'not an origin',
            '[screen]\nOrigins=https://*.example.org': 'not an origin',
            '[screen]\nOrigins=https://example.org/app': 'not an origin',
            '[screen]\nPort=0': 'A port',
            '[screen]\nAddress=0.0.0.0': 'has no key Address; it has Door, Port',
            '[screen]\nDoor=front # the main one': 'on a line of its own',
            '[screen]\nLanguage=de_DE.UTF-8': 'not a language tag',
            '[screen]\nLogo=logo.png': 'full path',
            '[screen]\nLogo=/etc/passwd': 'must end in .svg',
            f'[screen]\nLogo={tmp_path}/none.png': 'Cannot read',
            '[colours]\nText=red;x:y': 'not a colour',
            '[texts]\nwelcom=Hello': 'no such text',
            '\n[colors]': '[screen] or [colours] or [texts]'}.items():
        screen.config.write_text(text)
        output = screen.run('--check-config', status=2)
        assert 'screen.conf, line 2: ' in output and message in output, text
    screen.config.unlink()
    assert 'Cannot read' in screen.run(status=2)


def test_docs_show_the_example_page_that_is_tested():
    example = (SOURCE / 'system/own-page.html').read_text()
    assert example in (ROOT / 'docs/screen.md').read_text()
