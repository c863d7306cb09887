"""The example programs, against the simulator."""
import sys
from pathlib import Path

import pytest
from gi.repository import GLib

from support.gate import emit_tap
from support.nfc import NTAG, begin_ndef
from support.programs import BUILD, ROOT, until
from support.scene import tag_path

EXAMPLES = ROOT / 'clients' / 'examples'
NODE_MODULES = ROOT / 'build-node' / 'node_modules'
CARD = ('em4100', '01026F6C3A')
HITAG_S = ('hitag-s', '21A5B473')


def forge_signals(client, process):
    """Sends it, and everyone, what the daemon would send for a new reader and a tap."""
    reader = {'org.rfidd.Reader1': {'Name': GLib.Variant('s', 'forged')}}
    for to in [None] + ([client.name_of(process.pid)] if process else []):
        for path, interface, member, signature, *body in (
                ('/org/freedesktop/DBus', 'org.freedesktop.DBus', 'NameOwnerChanged', '(sss)',
                 'org.rfidd', '', client.connection.get_unique_name()),
                ('/org/rfidd', 'org.freedesktop.DBus.ObjectManager', 'InterfacesAdded',
                 '(oa{sa{sv}})', '/org/rfidd/reader/forged', reader)):
            client.connection.emit_signal(to, path, interface, member,
                                          GLib.Variant(signature, body))
        emit_tap(client, 'TagDetected', 'FFFFFFFFFF', to=to)
    client.has_daemon()


@pytest.mark.parametrize('program', [BUILD / 'clients/examples/taps', EXAMPLES / 'taps.js',
                                     EXAMPLES / 'taps.py', EXAMPLES / 'taps.sh'],
                         ids=lambda path: path.name)
def test_example_outlives_the_daemon_and_prints_only_real_taps(rfidctl, desk, daemon, program):
    if program.suffix == '.js' and not (NODE_MODULES / 'dbus-next').exists():
        pytest.skip('dbus-next is not installed; ./dev test installs it')
    rfidctl.env['NODE_PATH'] = str(NODE_MODULES)
    sim = desk.add('no.1-door_a', 'lf1s')
    sim.place('em4100', '3501D5CBEE')
    example = rfidctl.beside(program, '--session')
    is_script = program.suffix == '.sh'
    example.note('' if is_script else 'Waiting for rfidd')
    desk()

    def tap_until_printed(tag):
        """The script cannot tell us when it is listening again."""
        sim.remove()
        desk.client.wait_reader('no.1-door_a', Tags=[])
        desk.place('no.1-door_a', tag)
        return f'no.1-door_a {tag[0]} {tag[1]}' in example.out

    until(lambda: tap_until_printed(CARD), f'a tap from {program.name}')
    daemon.stop()
    sim.place('em4100', '3501D5CBEE')
    daemon.start()
    desk.client.wait_reader('no.1-door_a')
    # The script's connection is that of a busctl, which listens to no signal.
    forge_signals(desk.client, None if is_script else example.process)
    until(lambda: tap_until_printed(HITAG_S), f'a tap from {program.name} after the restart')
    example.process.terminate()
    daemon.stop()
    assert set(example.finish(None).out.splitlines()) == {'no.1-door_a em4100 01026F6C3A',
                                                          'no.1-door_a hitag-s 21A5B473'}


@pytest.fixture
def window(rfidctl, x11):
    viewer = rfidctl.beside(sys.executable, Path(__file__).with_name('read_window.py'),
                            EXAMPLES / 'viewer.py', '--session')
    yield viewer
    viewer.stop(None)


def test_window_follows_readers_tags_and_the_daemon(window, desk, daemon):
    window.line('Waiting for rfidd')
    sim = desk.with_tag('lf1s', CARD)
    window.line('|front|lf1s on', 'ready', 'em4100 01026F6C3A', '|dez10|0040856634|')
    sim.poke(*HITAG_S, 4, b'<b>!', pages=8)
    desk.place('front', HITAG_S)
    shown = window.line('hitag-s 21A5B473', '|4|3C623E21|<b>!|user|read-write|')
    assert '01026F6C3A' not in shown and 'No tag' not in shown
    sim.remove()
    window.line('No tag')
    sim.unplug()
    window.line('No reader')
    sim.plug()
    window.line('|front|', 'ready')
    daemon.stop()
    window.line('Waiting for rfidd')
    daemon.start()
    window.line('|front|', 'ready')
    forge_signals(desk.client, window.process)
    desk.place('front', CARD)
    window.line('em4100 01026F6C3A')
    assert 'forged' not in str(window.out)


def test_viewer_shows_a_tags_ndef_message_as_plain_text(window, desk, client):
    sim = desk.with_tag('pn532', NTAG)
    window.line('|Empty NDEF message|')
    begin_ndef(client, tag_path('front', NTAG[1]),
               [{'uri': 'https://example.org'}, {'text': '<b>Hi</b>\u202e'}]).result()
    sim.remove()
    window.line('|No tag|')
    sim.place(*NTAG)
    window.line('|https://example.org <b>Hi</b>\\u202e|', 'one-time')
