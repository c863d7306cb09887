"""rfidctl's command line: help, wrong usage, the manual page and completion."""
import os
import re
import subprocess

import pytest
from gi.repository import GLib

from support.bus import MANAGER, Bus
from support.programs import RFIDCTL, RFIDD, ROOT


def verbs_of(rfidctl):
    return re.findall(r'^  ([a-z][a-z-]*)  ', rfidctl('--help').out, re.MULTILINE)


def test_every_verb_and_option_has_help_and_is_in_the_manuals(rfidctl):
    man_page = (ROOT / 'man' / 'rfidctl.1.scd').read_text()
    guide = (ROOT / 'docs' / 'rfidctl.md').read_text()
    verbs = verbs_of(rfidctl)
    assert len(verbs) == len(list((ROOT / 'clients' / 'rfidctl' / 'verbs').glob('*.c')))
    for verb in verbs:
        text = rfidctl(verb, '--help').out
        assert f'Example:\n  rfidctl {verb}' in text
        assert max(map(len, text.splitlines())) <= 90
        assert f'\n*{verb}*' in man_page and re.search(rf'`{verb}[` ]', guide), verb
        for option in re.findall(r'^  (?:-., |    )(--[a-z-]+)', text, re.MULTILINE):
            assert f'*{option}*' in man_page


def test_daemons_options_keys_and_drivers_are_in_its_manuals(daemon, client, complete):
    usage = subprocess.check_output([RFIDD, '--help'], text=True)
    keys = re.findall(r'\{"(\w+)", parse_', (ROOT / 'daemon/registry/config.c').read_text())
    daemon.start()
    drivers = client.begin_raw(MANAGER, 'org.freedesktop.DBus.Properties', 'Get',
                               GLib.Variant('(ss)', ('org.rfidd.Manager1', 'Drivers'))).result()
    for page, words in (('rfidd.8', re.findall(r'--[a-z-]+', usage)), ('rfidd.conf.5', drivers),
                        ('rfidd.conf.5', [f'{key}=' for key in keys])):
        text = (ROOT / 'man' / f'{page}.scd').read_text()
        assert words and [word for word in words if f'*{word}*' not in text] == []
    assert sorted(complete('rfidctl add --driver ')) == sorted(drivers)


def test_help_is_also_a_verb(rfidctl):
    assert rfidctl('help', 'read') == rfidctl('-h', 'read')
    assert re.fullmatch(r'rfidctl \d+\.\d+\.\d+', rfidctl('--version').out)


def test_wrong_usage_is_explained_before_the_daemon_is_needed(rfidctl):
    for command, explanation in {
        '': 'No verb',
        'lsit': '"lsit" is not a verb; did you mean "list"?',
        'Wath': 'mean "watch"?',
        'scan': 'mean "watch"?',
        'frobnicate': '--help" lists them',
        'beep -r front --reader back': '--reader is given twice',
        'list --frob': '--frob',
        'list --force': '--force does not apply to list',
        'list front': 'takes no arguments',
        'read': 'as in "rfidctl read 4-7"',
        'lock 4 5': 'as in "rfidctl lock 4-5"',
        'read 7-4': 'a range such as 4-7',
        'read 231': 'from 0 to 230',
        'read 4 --tag nonsense': "not a tag's number",
        'read 4 --password 123': '8 hex digits',
        'read 4 --password 00000000 --ask-password': 'only one of',
        'read 4 --ask-password': 'without a terminal',
        'write 4 ABCD': 'whole pages',
        'write 4 1 2 3 4 5 6 7 8': 'two hex digits',
        'write 4 hello': 'add --text',
        'write 4-5 00000000': 'holds 8 bytes',
        'write 4-4 --text hello': 'holds 4 bytes',
        'wait --timeout soon': 'takes seconds',
        'wait --timeout=-1': 'takes seconds',
        'watch --format dez9': 'dez10, dez8',
        'watch --format dez10 --json': 'not both',
        'dump --as bin': 'needs a file',
        'dump x --as eml': 'proxmark, bin, mfd or nfc',
        'beep 0': 'from 1 to 5000',
        'led 3': 'from 1 to 2',
        'password 00000000 --required perhaps': 'yes or no',
        'allow-list 0040856634': 'set, add, remove or clear',
        'allow-list set': 'at least one ID',
        'allow-list clear 0040856634': 'takes no IDs',
        'allow-list set 111,27706': '10-digit number',
    }.items():
        assert explanation in rfidctl.misused(*command.split()), command


def test_bytes_that_are_not_utf8_are_refused(rfidctl):
    assert 'not UTF-8' in rfidctl.misused('add', b'/dev/tty\xff')
    assert 'not UTF-8' in rfidctl.misused('add', '--name', b'\xff')


def test_missing_daemon_and_bus_are_told_in_sentences(rfidctl, tmp_path):
    assert 'on the session bus; start it with "rfidd --session"' in rfidctl.fails('list')
    rfidctl.env['DBUS_SESSION_BUS_ADDRESS'] = f'unix:path={tmp_path}/none'
    assert 'Cannot reach the session bus' in rfidctl.fails('list')


def test_forgotten_session_option_is_pointed_out(rfidctl, daemon, tmp_path):
    daemon.start()
    rfidctl.command.remove('--session')
    (tmp_path / 'other').mkdir()
    other = Bus(tmp_path / 'other')
    try:
        for address in (other.address, f'unix:path={tmp_path}/none'):
            rfidctl.env['DBUS_SYSTEM_BUS_ADDRESS'] = address
            for verb in ('list', 'watch'):
                assert 'add --session' in rfidctl.fails(verb)
            assert rfidctl('doctor', status=1).out.splitlines()[0].endswith('add --session')
            assert 'systemctl' not in rfidctl('doctor', status=1).out
    finally:
        other.stop()


def test_output_that_cannot_be_written_is_a_failure():
    with open('/dev/full', 'w') as full:
        done = subprocess.run([RFIDCTL, 'id', '01026F6C3A'], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b'Cannot write' in done.stderr


@pytest.fixture
def complete(rfidctl):
    def words_for(line):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _rfidctl; '
                  'echo "${COMPREPLY[@]}"')
        env = dict(rfidctl.env, PATH=f'{RFIDCTL.parent}:{os.environ["PATH"]}')
        return subprocess.check_output(
            ['bash', '-c', script, ROOT / 'clients/rfidctl/completion.bash', *line.split(' ')],
            env=env, text=True).split()
    return words_for


def test_bash_completes_verbs_options_and_readers(complete, desk):
    desk(front='lf1s')
    assert complete('rfidctl re') == ['record', 'read', 'restore', 'reset']
    assert complete('rfidctl --json lock --h') == ['--hide', '--help']
    assert complete('rfidctl wait --format dez') == ['dez10', 'dez8', 'dez5.5']
    assert complete('rfidctl wait --format = wi') == ['wiegand26']
    assert complete('rfidctl --session beep --reader ') == ['front']
    assert complete('rfidctl --session disable f') == ['front']
