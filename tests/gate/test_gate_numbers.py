"""rfidctl id and the gate read every number in the same way."""
import json
import subprocess

import pytest

from support.gate import ID
from support.programs import BUILD

RFIDCTL = BUILD / 'clients' / 'rfidctl' / 'rfidctl'
ANIMAL_ID = 'E13A3529A171'
NUMBERS = [
    '0040856634', '07302202', '11127706', '111,27706', '00695,30162', '623.27706', '169.21921',
    '0012023250 00695,30162', '070067315809', '3501D5CBEEC4', '3501D5CBEEC5', '00003501D5CBEE',
    '000040856634', '21a5b473', '1026f6c3a', '01026F6C3', '6f6c3a', '900250000023921', ANIMAL_ID,
    '04:AD:71:7A:83:64:80', '04123456789012', '36139312876727556', '04ad717a...',
    '--notation=uid32-le 2054270212', '40,856,634', '1.23E+11', '--notation=hex 0001000001',
    '--notation=wiegand26 11127706']


@pytest.mark.parametrize('typed', NUMBERS)
def test_rfidctl_and_the_gate_take_the_same_reading_or_both_refuse(cli, typed):
    words = typed.split() if typed.startswith('--') else [typed]
    cli.env['LSAN_OPTIONS'] = 'detect_leaks=0'
    shown = subprocess.run([RFIDCTL, 'id', '--json', *words], env=cli.env, capture_output=True)
    defaults = [each['id'] for each in json.loads(shown.stdout or '[]') if each['default']]
    if defaults:
        assert [json.loads(cli('add', '--json', *words))['id']] == defaults
    else:
        refused = subprocess.run([RFIDCTL, 'id', '--format', 'dez10', *words], env=cli.env,
                                 capture_output=True, text=True)
        assert refused.returncode == 2
        assert refused.stderr.partition(':')[2] == cli.fails(
            'add', *words, status=2).partition(':')[2]


def test_badge_matches_only_tags_of_its_own_family(gate, tap):
    gate('add', '21A5B473', '--notation', 'uid')
    assert '900250000023921: FDX-B' in gate('add', ANIMAL_ID)
    gate.configure(front={'SlowAfter': 100})
    gate.start()
    assert [tap(tag, kind=kind)['reason'] for tag, kind in (
        ('21A5B473', 'mifare-classic'), (ANIMAL_ID, 'fdx-b'), ('21A5B473', 'hitag-s'),
        (ID + '3A', 'fdx-b'), ('00' + ID, 'fdx-b'))] == ['ok'] * 2 + ['unknown'] * 3
