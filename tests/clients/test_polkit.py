"""rfidctl and polkit: prompts are allowed, and a terminal gets an agent."""
import os
import signal
from pathlib import Path

import pytest

from support.commands import leave
from support.mocks import Polkit
from support.programs import until

HITAG_S = ('hitag-s', '21A5B473')
AGENT = '''#!/bin/sh
echo $$ $PPID "$@" > "$0.started"
exec sleep 600 3>&-
'''


@pytest.fixture
def polkit(bus, rfidctl):
    rfidctl.command.remove('--session')
    mock = Polkit(bus)
    yield mock
    mock.close()


@pytest.fixture
def agent(rfidctl, tmp_path):
    """The file that a stand-in for pkttyagent writes when it starts."""
    (tmp_path / 'pkttyagent').write_text(AGENT)
    (tmp_path / 'pkttyagent').chmod(0o755)
    rfidctl.env['PATH'] = f'{tmp_path}:{os.environ["PATH"]}'
    return tmp_path / 'pkttyagent.started'


def test_terminal_has_an_agent_for_as_long_as_polkit_may_ask(rfidctl, desk, polkit, agent):
    sim = desk.with_tag('lf1s', HITAG_S, session=False)
    leave(rfidctl.terminal('read', '4'))
    assert not agent.exists()
    polkit.prompting = True
    terminal = rfidctl.terminal('write', '4', '01020304')
    question = polkit.next_question()
    pid, parent, *arguments = agent.read_text().split()
    assert question.interactive and int(parent) == terminal.pid and '--fallback' in arguments
    question.answer(True)
    leave(terminal)
    assert sim.peek(*HITAG_S, 4).hex() == '01020304'
    until(lambda: not Path('/proc', pid).exists(), 'the agent to end')


def test_ctrl_c_at_the_prompt_writes_nothing(rfidctl, desk, polkit, agent):
    sim = desk.with_tag('lf1s', HITAG_S, session=False)
    polkit.prompting = True
    terminal = rfidctl.terminal('write', '4', '01020304')
    question = polkit.next_question()
    terminal.sendintr()
    assert 'Wrote' not in leave(terminal, -signal.SIGINT)
    question.answer(True)
    assert rfidctl.json('read', '4')['data'] == '00000000'
    assert sim.tag_stats(*HITAG_S)['write_attempts'] == 0


def test_call_that_may_prompt_asks_for_the_longest_time(rfidctl, desk, polkit, bus):
    desk.with_tag('lf1s', HITAG_S, session=False)
    polkit.granted = {'org.rfidd.write'}
    monitor = rfidctl.beside('dbus-monitor', '--address', bus.address, 'member=Write')
    monitor.line('NameLost')
    rfidctl.start('write', '4', '01020304').finish()
    monitor.line('"timeout-ms"')
    assert monitor.line('variant').split()[-1] == '600000'


def test_force_asks_for_no_more_than_the_write_needs(rfidctl, desk, polkit, agent):
    desk.with_tag('lf1s', HITAG_S, session=False)
    polkit.granted = {'org.rfidd.write'}
    rfidctl.start('write', '4', '01020304', '--force').finish()
    assert 'write-dangerous' in rfidctl.start('lock', '4-5', '--force').finish(1).err
    assert not agent.exists()
