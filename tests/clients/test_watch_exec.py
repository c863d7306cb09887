"""rfidctl watch --exec."""
import json
import os

import pytest

from support.doors import is_running
from support.gate import emit_tap
from support.programs import until

CARD = ('em4100', '01026F6C3A')
FOB = ('em4100', '3501D5CBEE')
HITAG = ('hitag-s', '21A5B473')


@pytest.fixture
def script(tmp_path):
    def write(body, name='on tap'):
        path = tmp_path / name
        path.write_text(f'#!/bin/sh\n{body}\n')
        path.chmod(0o755)
        return path
    return write


def watching(rfidctl, *options):
    watch = rfidctl.start('watch', *options)
    watch.note('Watching')
    return watch


def test_program_runs_for_fresh_arrivals_and_every_removal(rfidctl, desk, daemon, script):
    sim = desk.add('front', 'lf1s')
    desk()
    desk.place('front', FOB)
    rfidctl.env.update(RFID_DEZ10='inherited', RFID_REASON='inherited')
    watch = watching(rfidctl, '--exec', script(
        'echo "ran $RFID_EVENT $RFID_READER $RFID_TYPE $RFID_ID'
        ' ${RFID_DEZ10--} ${RFID_DEZ5_5--} ${RFID_UID32_LE--} ${RFID_REASON--}"'))
    for tag in CARD, HITAG:
        sim.remove()
        watch.line('ran removed')
        sim.place(*tag)
        watch.line('ran arrived')
    killed, daemon.process = daemon.process, None
    killed.kill()
    killed.wait()
    watch.line('ran removed')
    assert [line for line in watch.stop().out.splitlines() if line.startswith('ran')] == [
        'ran removed front em4100 3501D5CBEE 0030788590 00469.52206 - left',
        'ran arrived front em4100 01026F6C3A 0040856634 00623.27706 - -',
        'ran removed front em4100 01026F6C3A 0040856634 00623.27706 - left',
        'ran arrived front hitag-s 21A5B473 - - 1941218593 -',
        'ran removed front hitag-s 21A5B473 - - 1941218593 reader-lost']


def test_arguments_reach_no_shell_and_output_stays_out_of_json(rfidctl, readers):
    watch = watching(rfidctl, '--json', '--exec', 'echo "two  words" $RFID_ID; `id`')
    readers.place('front', *CARD)
    watch.note('two  words $RFID_ID; `id`')
    assert [json.loads(line)['event'] for line in watch.stop().out.splitlines()] == [
        'reader-state', 'tag-detected']


def test_program_that_hangs_or_fails_does_not_stop_the_watch(rfidctl, readers, script):
    program = script('''case $RFID_EVENT-$RFID_TYPE in
        arrived-em4100) trap '' TERM; sleep 600 & echo "child $!"; wait ;;
        removed-em4100) exit 3 ;;
        arrived-hitag-s) rm "$0"; kill -KILL $$ ;;
        esac''')
    watch = watching(rfidctl, '--exec', program, '--timeout', '2')
    readers.tap('front', *CARD)
    readers.tap('front', *HITAG)
    child = watch.line('child').split()[1]
    for problem in 'ran out of time', 'status 3', 'signal 9', 'cannot be run':
        watch.note(problem)
    until(lambda: not is_running(child), 'the end of what the program started')
    script('echo "back $RFID_EVENT"')
    readers.place('front', *CARD)
    watch.line('back arrived')
    watch.stop()


def test_backlog_drops_whole_taps_and_keeps_the_order(rfidctl, readers, script, tmp_path):
    os.mkfifo(tmp_path / 'go')
    watch = watching(rfidctl, '--timeout', '0', '--exec', script(
        '[ "$RFID_EVENT$RFID_ID" != arrived00000000 ] || read -r _ <go\n'
        'echo "ran $RFID_EVENT $RFID_ID"'))
    ids = [f'{number:08X}' for number in range(100)]
    for tag_id in ids:
        readers.tap('front', 'hitag-s', tag_id)
    watch.line('removed', ids[-1])
    (tmp_path / 'go').write_text('\n')
    watch.line('ran removed', ids[-1])
    result = watch.stop()
    assert result.err.count('oldest taps are being dropped') == 1
    assert [line for line in result.out.splitlines() if line.startswith('ran')] == [
        f'ran {event} {tag_id}' for tag_id in ids[:1] + ids[-31:]
        for event in ('arrived', 'removed')]


def test_stopping_the_watch_ends_its_program(rfidctl, readers, script):
    watch = watching(rfidctl, '--exec', script('echo "pid $$"; exec sleep 600'))
    readers.tap('front', *CARD)
    pid = watch.line('pid').split()[1]
    assert 'ran out' not in watch.stop().err
    assert not is_running(pid)


def test_signal_from_another_program_runs_nothing(rfidctl, readers, script, client):
    watch = watching(rfidctl, '--exec', script('echo "ran $RFID_ID"'))
    for to in None, client.name_of(watch.process.pid):
        emit_tap(client, 'TagDetected', FOB[1], to=to)
    client.has_daemon()
    readers.place('front', *CARD)
    watch.line('ran', CARD[1])
    assert FOB[1] not in watch.stop().out


def test_program_that_cannot_run_is_refused_at_once(rfidctl, script):
    script('true', 'here')
    script('true', 'plain').chmod(0o644)
    assert 'no program "no-such"' in rfidctl.fails('watch', '--exec', 'no-such thing')
    assert 'no program "/tmp"' in rfidctl.fails('watch', '--exec', '/tmp')
    assert 'write ./here' in rfidctl.fails('watch', '--exec', 'here')
    assert 'chmod +x' in rfidctl.fails('watch', '--exec', './plain')
    for text in '', 'echo "open':
        assert 'takes a program' in rfidctl.misused('watch', '--exec', text)
    assert 'limits the program' in rfidctl.misused('watch', '--timeout', '1')
