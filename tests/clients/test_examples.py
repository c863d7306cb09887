"""The example programs, against the simulator."""
import sys
from pathlib import Path

import pytest

from support.programs import BUILD, ROOT, until

EXAMPLES = ROOT / 'clients' / 'examples'
CARD = ('em4100', '01026F6C3A')
HITAG_S = ('hitag-s', '21A5B473')


@pytest.mark.parametrize('program', [BUILD / 'clients/examples/taps', EXAMPLES / 'taps.py',
                                     EXAMPLES / 'taps.sh'], ids=lambda path: path.name)
def test_example_prints_taps_and_not_a_resting_tag(rfidctl, desk, daemon, program):
    sim = desk.add('no.1-door_a', 'lf1s')
    sim.place('em4100', '3501D5CBEE')
    example = None if program.suffix == '.sh' else rfidctl.beside(program, '--session')
    desk()
    example = example or rfidctl.beside(program, '--session')

    def tap_until_printed(tag):
        """The script cannot tell us when it is listening again."""
        sim.remove()
        desk.client.wait_reader('no.1-door_a', Tags=[])
        desk.place('no.1-door_a', tag)
        return f'no.1-door_a {tag[0]} {tag[1]}' in example.out

    for tag in (CARD, HITAG_S):
        until(lambda: tap_until_printed(tag), f'{tag} from {program.name}')
    daemon.stop()
    assert set(example.stop(None).out.splitlines()) == {'no.1-door_a em4100 01026F6C3A',
                                                        'no.1-door_a hitag-s 21A5B473'}


@pytest.fixture
def window(rfidctl):
    server = rfidctl.beside('Xvfb', '-displayfd', 1, '-nolisten', 'tcp')
    rfidctl.env.update(DISPLAY=f':{server.line()}', GDK_BACKEND='x11', GSK_RENDERER='cairo',
                       GDK_DEBUG='gl-disable', GTK_A11Y='none', GSETTINGS_BACKEND='memory')
    viewer = rfidctl.beside(sys.executable, Path(__file__).with_name('read_window.py'),
                            EXAMPLES / 'viewer.py', '--session')
    yield viewer
    try:
        viewer.stop(None)
    finally:
        server.stop(None)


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
