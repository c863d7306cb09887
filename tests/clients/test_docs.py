"""Runs the commands that the README and docs/ show. support/doc_commands.py has the convention."""
import contextlib
import os
import re
import shlex
import signal
import subprocess

import pytest

from support.commands import Running
from support.doc_commands import Command, PageError, parse
from support.programs import RFID_SIM, RFIDCTL, ROOT, until
from support.scene import tag_path

PAGES = sorted([*ROOT.glob('README.md'), *ROOT.glob('docs/*.md')])
ENDLESS = re.compile(r'rfidctl\b.* watch\b(?!.*--help)|busctl\b.* (monitor|wait)\b'
                     r'|rfid-sim (?!--help|--version)|&$')


def all_stages():
    for page in PAGES:
        with contextlib.suppress(PageError):  # The test of each page reports that.
            for stage in parse(page.read_text()):
                yield pytest.param(stage, id=f'{page.name}:{stage.line}')


class Player:
    """Sets a stage, and plays its steps."""

    def __init__(self, desk, rfidctl, usb, stack):
        self.desk, self.usb, self.stack = desk, usb, stack
        self.directory = rfidctl.directory
        self.env = dict(rfidctl.env,
                        PATH=f'{RFIDCTL.parent}:{RFID_SIM.parent}:{os.environ["PATH"]}')

    def set_stage(self, readers):
        tags, adopted = {}, []
        for number, words in enumerate(each.split() for each in readers.split(';')):
            if words == ['none']:
                continue
            unadopted = words[0] == 'unadopted'
            name, _, driver = words[unadopted].rpartition('=')
            name, tag = name or f'reader{number}', tuple(words[unadopted + 1:])
            sim = self.desk.new_sim(name, driver, tag)
            marks = {} if unadopted else {'RFIDD_DRIVER': driver, 'RFIDD_NAME': name}
            self.usb.add(sim, serial=f'A5028{number}BI', **marks)
            adopted += [] if unadopted else [name]
            tags[name] = tag
            if tag and unadopted:
                sim.place(*tag)
        self.desk.daemon.start()
        for name in adopted:
            if tags[name]:
                self.desk.place(name, tags[name])
            self.desk.client.wait_reader(name)

    def sim(self, argument):
        name, line = argument.split(maxsplit=1)
        self.desk.sims[name].command(line)
        if line.startswith('place'):
            self.desk.client.wait_reader(name, Tags=[tag_path(name, line.split()[2])])
        elif line == 'remove':
            self.desk.client.wait_reader(name, Tags=[])

    def file(self, argument):
        name, contents = argument.split(maxsplit=1)
        (self.directory / name).write_text(contents.replace('\\n', '\n') + '\n')

    def end(self, running):
        if running.process.poll() is None:
            os.killpg(running.process.pid, signal.SIGTERM)
        running.finish(None)

    def run(self, command):
        text = re.sub(r'\s+#[^"\']*$', '', command.text.removeprefix('sudo '))
        text = text.replace('/tmp/', f'{self.directory}/')
        text = re.sub(r'[\w./-]*/(rfidctl|rfid-sim)(?=\s)', r'\1', text)
        script = text.removesuffix('&')
        if text.startswith('rfid-sim') and ENDLESS.search(text):
            script = f'exec {script} <<< {shlex.quote(command.take_typed())}'
        running = Running(['bash', '-o', 'pipefail', '-c', script], env=self.env,
                          cwd=self.directory, stderr=subprocess.STDOUT, start_new_session=True)
        self.stack.callback(self.end, running)

        def output():
            return [line.replace(f'{self.directory}/', '/tmp/') for line in running.out]

        if ENDLESS.search(text):
            with contextlib.suppress(AssertionError):
                until(lambda: running.process.poll() is not None
                      or (running.out and not command.missing(output())), 'its output')
            assert running.process.poll() in (None, 0) and running.out, (command, running.out)
            if not text.endswith('&'):
                self.end(running)
        else:
            running.finish(None)
            expected = (1, 2) if command.text.endswith('# fails') else (0,)
            assert running.process.returncode in expected, (command, running.out)
        assert not command.missing(output()), '\n'.join([f'line {command.line}', *output()])


@pytest.mark.parametrize('stage', all_stages())
def test_commands_in_the_docs_do_what_is_shown(stage, desk, rfidctl, usb):
    with contextlib.ExitStack() as stack:
        player = Player(desk, rfidctl, usb, stack)
        player.set_stage(stage.readers)
        for step in stage.steps:
            if isinstance(step, Command):
                player.run(step)
            else:
                getattr(player, step[0])(step[1])


@pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)
def test_every_command_on_the_page_is_run_or_excused(page):
    for stage in parse(page.read_text()):
        assert stage.steps, f'the stage at line {stage.line} has no commands'


@pytest.mark.parametrize('page', [
    '```sh\nrfidctl list\n```',
    '```sh\nid=$(rfidctl wait)\n```',
    '<!-- not run: -->\n```sh\nrfidctl list\n```',
    '<!-- not run: a reason -->\n```sh\nrfidctl list\n```\n```console\n$ sudo busctl tree\n```',
    '<!-- stage: none -->\n```text\nrfid-sim lf1s\n```',
    '<!-- stage: none -->\n\n    rfidctl list\n',
    '<!-- stage: none -->\n```sh\nrfidctl udev-rule | sudo tee rule\n```'])
def test_command_that_would_go_unchecked_is_an_error(page):
    with pytest.raises(PageError):
        parse(page)


def test_stale_output_is_noticed():
    command = Command(1, 'rfidctl watch', ['12:00:00  a ready ...', '...', 'b'])
    assert command.missing(['09:41:07 a   ready now', 'more', 'b']) is None
    assert command.missing(['b', '09:41:07 a ready now']) == 'b'
