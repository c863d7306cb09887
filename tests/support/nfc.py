"""Type 2 tags for the tests of the PN532, and Debian's libnfc on the simulator."""
import os
import subprocess

from gi.repository import GLib

from support.bus import variant
from support.programs import PATIENCE

NTAG = ('ntag', '04AD717A836480')
CLASSIC = ('mifare-classic', '8A4CB512')
PHONE = ('iso14443-4', '083F6C4A')
# The simulator's chips, by their number of pages.
ULTRALIGHT, EV1_SMALL, EV1, NTAG203, NTAG213, ULTRALIGHT_C = 16, 20, 41, 42, 45, 48
NTAG215, NTAG216 = 135, 231


def frame(body):
    return bytes([0, 0, 255, len(body), -len(body) % 256, *body, -sum(body) % 256, 0])


def libnfc_environment(sim):
    """It names the simulator's port, so that libnfc looks at no other."""
    return dict(os.environ, LIBNFC_DEVICE=f'pn532_uart:{sim.path}', LIBNFC_AUTO_SCAN='false')


def libnfc(sim, *command, answers=''):
    done = subprocess.run([str(word) for word in command], env=libnfc_environment(sim), text=True,
                          input=answers, capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done
    return done.stdout


def begin_ndef(client, path, records=None, **options):
    """Starts Ndef1.Write, or without records Ndef1.Read."""
    options = {key.replace('_', '-'): variant(value) for key, value in options.items()}
    if records is None:
        return client.begin_raw(path, 'org.rfidd.Ndef1', 'Read', GLib.Variant('(a{sv})', [options]))
    packed = [{key: GLib.Variant({str: 's', int: 'y'}.get(type(value), 'ay'), value)
               for key, value in record.items()} for record in records]
    return client.begin_raw(path, 'org.rfidd.Ndef1', 'Write',
                            GLib.Variant('(aa{sv}a{sv})', (packed, options)))
