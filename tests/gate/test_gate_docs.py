"""The gate's pages show what it does, and the demo runs."""
import re
import shlex
import shutil
import subprocess

import pytest

from support.doc_commands import Command
from support.gate import ID
from support.programs import BUILD, ROOT

EXAMPLES = ROOT / 'clients' / 'gate' / 'system'


@pytest.mark.parametrize('page', ['door.md', 'kiosk.md', 'members-lists.md'])
def test_commands_print_what_the_page_shows(cli, page):
    text = (ROOT / 'docs' / page).read_text()
    cli.config.write_text(re.search(r'```ini\n(.*?)```', text, re.S)[1])
    shutil.copy(EXAMPLES / 'members.csv', cli.directory)
    commands = re.findall(r'^\$ sudo rfid-gate (.*)\n((?:[^$`].*\n)*)', text, re.M)
    assert commands
    for line, shown in commands:
        output = cli(*shlex.split(line, comments=True), status=int(line.endswith('# fails')))
        assert Command(0, line, shown.splitlines()).missing(output.splitlines()) is None, output


def test_examples_are_those_of_the_guide_and_have_no_mistake(cli):
    assert (EXAMPLES / 'members.csv').read_text() in (ROOT / 'docs' / 'door.md').read_text()
    cli.config.write_text(re.sub(r'^#(?! )', '', (EXAMPLES / 'gate.conf').read_text(), flags=re.M))
    assert len(cli('doors').splitlines()) == 5


def test_configurations_on_the_pages_have_no_mistake(cli):
    pages = ('gate.md', 'sessions.md', 'door-sensors.md')
    manual = (ROOT / 'man' / 'rfid-gate.conf.5.scd').read_text()
    for text in [manual, *((ROOT / 'docs' / page).read_text() for page in pages)]:
        cli.config.write_text(re.search(r'```(?:ini)?\n(.*?)```', text, re.S)[1])
        assert 'no effect' not in cli.run('doors').stderr
    keys = re.findall(r'\{"(\w+)", value_', (EXAMPLES.parent / 'config-keys.c').read_text())
    assert len(keys) > 20 and [key for key in keys if f'*{key}=*' not in manual] == []


def test_manual_page_has_every_verb_and_option(cli):
    manual = (ROOT / 'man' / 'rfid-gate.8.scd').read_text()
    verbs = re.findall(r'^  ([a-z-]+)  +[A-Z]', cli('--help'), re.M)
    options = re.findall(r'= \{"([a-z-]+)"', (EXAMPLES.parent / 'options.c').read_text())
    assert len(verbs) > 10 and len(options) > 20
    assert [word for word in [f'\n*{verb}*' for verb in verbs] + [f'*--{each}*' for each in options]
            if word not in manual] == []


def test_demo_opens_once(cli):
    shown = subprocess.check_output([ROOT / 'dev', 'demo', 'gate'], text=True, timeout=200,
                                    env=dict(cli.env, RFIDD_BUILD=str(BUILD)))
    assert shown.splitlines().count('*click* the door opens') == 1
    assert re.findall(r'(granted|denied) \w{10} = ', shown) == ['granted'] + ['denied'] * 3
    assert f'denied {ID} = 0040856634 (Key holder) at front: the badge is revoked' in shown
