"""Exec=, Unit=, feedback, opening by hand, and reloading."""
import json
import os
import re
import signal
import time

import pytest

from support.bus import spin
from support.doors import is_running
from support.gate import ID, OTHER_ID, emit_tap
from support.programs import PATIENCE, until


def test_program_gets_the_opening_in_its_environment_and_no_shell(gate, tap):
    name = '$(touch x); `touch x` "Ü"'
    show = gate.script('show', 'printf "%s\\n" "$@" >arguments; env >environment\n'
                               'exec ls -l /proc/self/fd >descriptors')
    gate('edit', ID, '--name', name)
    gate.configure(side={'Reader': 'in;front', 'Exec': f'{show} "two words" $RFID_GATE_NAME *'})
    gate.start()
    assert tap()['action'] == 'ok'
    environment = (gate.directory / 'environment').read_text().splitlines()
    assert sorted(line for line in environment if line.startswith(('RFID_GATE_', 'NOTIFY_'))) == [
        'RFID_GATE_DOOR=side', f'RFID_GATE_ID={ID}', f'RFID_GATE_NAME={name}',
        'RFID_GATE_READER=front', 'RFID_GATE_TYPE=em4100']
    assert (gate.directory / 'arguments').read_text() == 'two words\n$RFID_GATE_NAME\n*\n'
    assert not (gate.directory / 'x').exists()
    descriptors = (gate.directory / 'descriptors').read_text()
    assert '/dev/null' in descriptors and not re.search(r'socket|/gate\b|anon_inode', descriptors)


def test_audit_says_how_a_program_failed(gate, tap):
    gate.configure(a={'Exec': '/bin/false'}, b={'Exec': '/no/such'},
                   c={'Exec': gate.script('die', 'kill -9 $$')})
    gate.start()
    for reader, words in (('a', 'status 1'), ('b', 'No such file'), ('c', 'signal 9')):
        entry = tap(reader=reader)
        assert (entry['decision'], entry['action']) == ('granted', 'failed')
        assert words in entry['detail']


def test_program_past_its_limit_is_ended_with_its_children(gate, tap):
    stubborn = gate.script('stubborn', 'trap "" TERM; sleep 1000 & echo $! >child; wait')
    gate.configure(front={'Exec': stubborn, 'TimeoutSeconds': 1.5})
    gate.start()
    assert 'ran out of time' in tap()['detail']
    until(lambda: not is_running(int((gate.directory / 'child').read_text())), 'the child to end')


def test_slow_programs_delay_no_other_door_are_limited_and_may_finish_at_a_stop(gate, fake, tap):
    os.mkfifo(gate.directory / 'hold')
    gate.configure(front={'Exec': gate.script('slow', 'exec head -c 1 hold'), 'TimeoutSeconds': 99},
                   back={})
    gate.start()
    with open(gate.directory / 'hold', 'r+b', buffering=0) as hold:
        for count in range(1, 17):
            fake.tap(ID)
            gate.wait_log('action running', count)
        assert '16 openings' in tap()['detail']
        assert tap(reader='back')['action'] == 'ok'
        gate.process.terminate()
        until(lambda: 'STOPPING=1' in gate.notices, 'the stop to begin')
        hold.write(bytes(16))
        gate.end(0)
    assert [entry['action'] for entry in gate.entries()[:16]] == ['ok'] * 16


def test_unit_is_started_beside_the_program_and_its_job_gives_the_outcome(gate, tap, systemd):
    gate.configure(front={'Unit': 'unlock.service'})
    gate.start()
    assert tap()['action'] == 'ok'
    assert (systemd.started, gate.opened) == ([('unlock.service', 'replace')], [f'front {ID}'])
    systemd.result = 'failed'
    assert tap()['detail'] == 'unlock.service did not start: its job ended as failed'
    systemd.result = 'org.freedesktop.DBus.Error.InteractiveAuthorizationRequired'
    assert 'polkit rule' in tap()['detail']


def test_job_that_does_not_end_in_time_is_withdrawn(gate, tap, systemd):
    gate.configure(front={'Unit': 'unlock.service', 'Exec': None, 'TimeoutSeconds': 0.3})
    systemd.result = None
    gate.start()
    assert 'ran out of time' in tap()['detail']
    assert spin(lambda: systemd.cancelled, 'the withdrawal') == [systemd.JOB]


def test_reader_tells_granted_from_denied(gate, fake, tap):
    gate.start()
    tap()
    tap(OTHER_ID)
    assert gate.entry_after(lambda: emit_tap(fake, 'TagRejected', ''))['reason'] == 'withheld'
    spin(lambda: len(fake.answers) == 6, 'the feedback')
    assert fake.answers == [('beep', 60), ('led', 1)] + [('beep', 400), ('led', 2)] * 2


def test_changes_apply_at_the_next_tap(gate, tap):
    gate.configure(front={}, back={})
    gate.start()
    for command, reason in [(('add', OTHER_ID), 'ok'), (('revoke', OTHER_ID), 'revoked'),
                            (('edit', OTHER_ID, '--revive', '--doors', 'back'), 'wrong-door'),
                            (('delete', OTHER_ID), 'unknown')]:
        gate(*command)
        assert tap(OTHER_ID)['reason'] == reason


def test_printed_number_matches_em4100_tags_alone_on_its_bits(gate, tap):
    gate('add', '0030788590')
    gate('add', '200,00001')
    gate.configure(front={'SlowAfter': 99})
    gate.start()
    for kind, tag_id, reason in [
            ('em4100', '3501D5CBEE', 'ok'), ('em4100', 'FF01D5CBEE', 'ok'),
            ('em4100', '3502D5CBEE', 'unknown'), ('hitag-s', '01D5CBEE', 'unknown'),
            ('em4x50', '3501D5CBEE', 'unknown'), ('em4100', 'ABCDC80001', 'ok'),
            ('mcrf200', '802A' + '0' * 20 + '01D5CBEE', 'unknown'),
            ('em4100', 'FF' + ID[2:], 'unknown')]:
        assert tap(tag_id, kind=kind)['reason'] == reason, tag_id


@pytest.mark.parametrize('running', [True, False])
def test_door_opens_by_hand_and_the_audit_says_who_did(gate, running):
    gate.configure(front={}, stuck={'Exec': '/bin/false'})
    if running:
        gate.start()
    assert gate('open', 'Front') == 'Opened front.\n'
    assert 'exited with status 1' in gate.fails('open', 'stuck')
    assert 'it has front, stuck' in gate.fails('open', 'side')
    assert gate.opened == ['front ']
    assert [(entry['door'], entry['action'], bool(entry['user']))
            for entry in gate.entries('open')] == [('front', 'ok', True), ('stuck', 'failed', True)]


def test_reload_takes_new_doors_and_keeps_the_old_after_a_mistake(gate, fake, tap):
    gate.start()
    fake.tap(ID, reader='back')
    gate.wait_log('no door has Reader=back')
    gate.configure(back={})
    gate.process.send_signal(signal.SIGHUP)
    gate.wait_status('Doors: back')
    gate.configure(back={'OpenSeconds': 'long'}, side={})
    gate.process.send_signal(signal.SIGHUP)
    gate.wait_status('the previous configuration stays')
    assert tap(reader='back')['action'] == 'ok'


@pytest.mark.parametrize('setting, left', [('KeepDays=30', 1), ('', 2), ('KeepDays=0', 3),
                                           ('KeepDays=9 years', 3)])
def test_old_entries_expire_by_the_setting_unless_it_has_a_mistake(gate, setting, left):
    gate.config.write_text(f'[gate]\n{setting}\n{gate.config.read_text()}')
    for days in (400, 31, 29):
        gate.add_entry_at(time.time() - days * 86400)
    settled = gate.sql('audit', 'SELECT settled FROM marks')
    gate.start()
    until(lambda: gate.sql('audit', 'SELECT settled FROM marks') != settled, 'the maintenance')
    assert len(gate.entries('open')) == left


def test_log_follows_with_the_outcome_of_each_opening(gate, tap):
    gate.start()
    following = gate.spawn('log', '--follow', '--json')
    assert json.loads(following.stdout.readline())['event'] == 'add'
    tap()
    entry = json.loads(following.stdout.readline())
    assert (entry['id'], entry['reader'], entry['type'], entry['action']) == (
        ID, 'front', 'em4100', 'ok')
    following.send_signal(signal.SIGINT)
    assert following.communicate(timeout=PATIENCE) == ('', '') and following.returncode == 0
