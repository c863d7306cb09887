"""The recipes for rfidctl watch --exec: the jukebox, and typing on X11 and on Wayland."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from support.doors import is_running
from support.programs import PATIENCE, RFIDCTL, ROOT, until

EXAMPLES = ROOT / 'clients' / 'examples'
CARD = ('em4100', '01026F6C3A')
HITAG = ('hitag-s', 'E0020755')
NOBODY = 65534


def test_jukebox_plays_while_the_card_is_there(rfidctl, readers, tmp_path):
    """It runs the unit's own command. The player is a stand-in that tells what it was given."""
    programs, cards = tmp_path / '.local/bin', tmp_path / 'Music/cards'
    programs.mkdir(parents=True)
    (cards / CARD[1]).mkdir(parents=True)
    shutil.copy(EXAMPLES / 'jukebox.sh', programs)
    (programs / 'mpv').write_text('#!/bin/sh\necho "playing $$ $*"\nexec sleep 60\n')
    (programs / 'mpv').chmod(0o755)
    rfidctl.env.update(HOME=str(tmp_path), RUNTIME_DIRECTORY=str(tmp_path),
                       PATH=f'{programs}:{RFIDCTL.parent}:{os.environ["PATH"]}')
    command = re.search('^ExecStart=(.*)', (EXAMPLES / 'jukebox.service').read_text(), re.M)[1]
    watch = rfidctl.beside(*command.replace('%h', str(tmp_path)).split())
    watch.note('Watching')

    readers.tap('front', *HITAG)
    watch.line('no music', f'{cards}/{HITAG[1]}')
    for take_away in lambda: readers.lift('front', *CARD), readers.close:
        readers.place('front', *CARD)
        player = watch.line('playing', f'{cards}/{CARD[1]}').split()[1]
        assert is_running(player)
        take_away()
        until(lambda: not is_running(player), 'the end of the music')
    assert 'jukebox.sh' not in watch.stop().err


def test_jukebox_unit_is_valid(tmp_path):
    unit = tmp_path / 'jukebox.service'
    unit.write_text((EXAMPLES / unit.name).read_text().replace('=rfidctl', f'={RFIDCTL}'))
    done = subprocess.run(['systemd-analyze', '--user', 'verify', unit], capture_output=True,
                          env={'XDG_RUNTIME_DIR': tmp_path, 'HOME': tmp_path}, text=True)
    assert done.returncode == 0 and 'jukebox' not in done.stderr, done.stderr


def check_typing(rfidctl, readers, focus):
    form = rfidctl.beside(sys.executable, Path(__file__).with_name('text_field.py'))
    form.line('shown')
    focus()
    watch = rfidctl.start('watch', '--exec', EXAMPLES / 'type-number.sh')
    watch.note('Watching')
    readers.tap('front', 'em4100', '3501D5CBEE', initial=True)
    for tag in CARD, HITAG, ('mcrf200', 'AB' * 16):
        readers.tap('front', *tag)
    assert [form.line('entered').split()[1] for _ in range(3)] == [
        '0040856634', '1426522848', 'AB' * 16]
    assert 'type-number.sh' not in watch.stop().err
    form.stop(None)


def test_number_is_typed_on_x11(rfidctl, readers, x11):
    check_typing(rfidctl, readers, lambda: subprocess.run(
        ['xdotool', 'search', '--sync', '--onlyvisible', '--name', 'form', 'windowfocus', '--sync'],
        env=rfidctl.env, check=True, timeout=PATIENCE))


@pytest.fixture
def sway(rfidctl, gtk):
    """A compositor of our own with no screen. Gives its list of windows. It refuses to be root."""
    if not shutil.which('sway') or not shutil.which('wtype'):
        pytest.skip('sway and wtype are not installed')
    with tempfile.TemporaryDirectory() as name:
        runtime, as_nobody = Path(name), []
        (runtime / 'config').write_text('xwayland disable\nswaybg_command -\n')
        if os.geteuid() == 0:
            os.chown(runtime, NOBODY, NOBODY)
            as_nobody = ['setpriv', f'--reuid={NOBODY}', f'--regid={NOBODY}', '--clear-groups']
        rfidctl.env.update(XDG_RUNTIME_DIR=name, SWAYSOCK=f'{name}/sway', WLR_BACKENDS='headless',
                           WLR_RENDERER='pixman', WLR_LIBINPUT_NO_DEVICES='1')
        server = rfidctl.beside(*as_nobody, 'sway', '--config', runtime / 'config')
        display = server.wait_until(lambda: list(runtime.glob('wayland-?')), 'sway')[0]
        rfidctl.env.update(WAYLAND_DISPLAY=display.name, GDK_BACKEND='wayland')

        def ask(question):
            return subprocess.run(['swaymsg', '-t', question], env=rfidctl.env, text=True,
                                  capture_output=True, timeout=PATIENCE).stdout

        # A keyboard that stays, as on a desktop, so that the result does not depend on speed.
        rfidctl.beside('wtype', '-s', 600_000)
        until(lambda: 'keyboard' in ask('get_inputs'), 'the keyboard')
        yield lambda: ask('get_tree')
        server.stop(None)


def test_number_is_typed_on_wayland(rfidctl, readers, sway):
    check_typing(rfidctl, readers, lambda: until(lambda: '"form"' in sway(), 'the window'))
