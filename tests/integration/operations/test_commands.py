"""docs/commands.md: every command in it is sent by its call, and every test in it exists."""
import re
from pathlib import Path

import pytest

from integration.operations.rig import EM4100, HITAG1, HITAG2, HITAG_S, MCRF200, READER, pattern
from support.programs import ROOT, until

HEADINGS = {'OEM-LF1S': 'lf1s', 'TagTracer Multi': 'tagtracer', 'RWD QT': 'rwd-qt'}
MANUALS = {'lf1s': '51 52 53 54 57 58 59 5A 5B 5C 60 70 71 72 75 76 77 78',
           'tagtracer': 'any C R W L X P V', 'rwd-qt': 'S z v P F R W r w'}
FORCE = {'force': True}
# For each reader: a tag to present, or a call and its options, and the commands that follow.
SCRIPTS = {
    'lf1s': [
        (EM4100, 'em4100-id hitag-s-request hitag1-request'),
        ((READER, 'Beep', 5), 'beep'), ((READER, 'Flash', 1, 5), 'led'),
        (HITAG_S, 'hitag-s-request'), (('Read', 4, 1), 'hitag-s-select hitag-s-read-page'),
        (('Write', 4, pattern([4])), 'hitag-s-write-page'), (('Lock', 1, 1), FORCE, 'hitag-s-lock'),
        (('Halt',), 'hitag-s-quiet'), (HITAG1, 'hitag1-request'),
        (('Read', 32, 5), 'hitag1-select hitag1-read-block hitag1-read-page'),
        (('Write', 32, pattern(range(5))), 'hitag1-write-block hitag1-write-page'),
        (('Halt',), 'hitag1-halt'), ((READER, 'SetEnabled', False), 'antenna')],
    'tagtracer': [
        (HITAG1, ''), (('Read', 32, 1), 'wake read auto'), (('Write', 32, pattern([4])), 'write'),
        (HITAG2, ''), (('Read', 4, 1), 'login reset'), ((READER, 'Reset'), 'reset'),
        ((READER, 'SetEnabled', False), 'field-off')],
    'rwd-qt': [
        (HITAG1, 'read-page'), (('Read', 32, 4), 'read-block'),
        (('Write', 32, pattern(range(5))), 'write-block write-page'),
        ((READER, 'Configure'), {'rf': True}, 'program-eeprom'),
        ((READER, 'SetTagTypes', ['hitag2']), 'reader-type'),
        ((READER, 'FactoryReset'), FORCE, 'factory-reset'),
        ((READER, 'SetEnabled', False), 'status')],
}
CONNECTING = {'lf1s': ('version', 'HitagS'), 'tagtracer': ('version', 'MULTITAG 0.12b'),
              'rwd-qt': ('message', 'b IDE RWD H1')}


def rows(driver):
    """The code, name, call and test of each command."""
    sections = (ROOT / 'docs' / 'commands.md').read_text().split('\n## ')[1:]
    lines = next(text for text in sections if HEADINGS[text.split('\n')[0]] == driver).split('\n')
    table = [[cell.strip(' `') for cell in line.split('|')[1:-1]] for line in lines if '|' in line]
    return table[2:]


@pytest.mark.parametrize('driver', MANUALS)
def test_table_has_every_command_and_names_tests_that_exist(driver):
    sources = ''.join(path.read_text() for path in Path(__file__).parent.glob('test_*.py'))
    tests = set(re.findall(r'^def (test_\w+)', sources, re.MULTILINE))
    scripted = {name for *_, names in SCRIPTS[driver] for name in names.split()}
    assert [code for code, *_ in rows(driver)] == MANUALS[driver].split()
    assert {name for _, name, *_ in rows(driver)} == scripted | {CONNECTING[driver][0]}
    assert {test for *_, test in rows(driver)} <= tests


@pytest.mark.parametrize('driver', SCRIPTS)
def test_call_sends_its_commands(rig, driver):
    rig.start(driver)
    for action, *options, names in SCRIPTS[driver]:
        mark = len(rig.sent())
        if hasattr(action, 'id'):
            rig.present(action)
        else:
            rig.call(*action, **dict(*options))
        until(lambda: set(names.split()) <= set(rig.sent()[mark:]), f'{names} after {action}')


@pytest.mark.parametrize('driver', CONNECTING)
def test_connecting_reads_the_firmware(rig, driver):
    command, firmware = CONNECTING[driver]
    assert rig.start(driver).wait()['Firmware'].startswith(firmware)
    assert rig.sim.stats()['command_counts'][command] >= 1


def test_rwd_qt_reads_each_family(rig):
    rig.start('rwd-qt')
    for tag in (HITAG2, EM4100, MCRF200, HITAG_S):
        rig.call(READER, 'SetTagTypes', [tag.type])
        rig.present(tag)
        assert rig.client.properties(rig.path, 'Tag1')['Type'] == tag.type
