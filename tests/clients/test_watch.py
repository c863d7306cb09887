"""rfidctl watch and wait."""
import json
import signal

from support.commands import leave

CARD = ('em4100', '01026F6C3A')
FOB = ('em4100', '3501D5CBEE')
HITAG = ('hitag-s', '21A5B473')


def watching(rfidctl, *options):
    watch = rfidctl.start('watch', *options)
    watch.note('Watching')
    return watch


def test_watch_tells_each_event_at_once_in_every_form(rfidctl, desk):
    sim = desk(front='lf1s')
    text, stream, numbers = (watching(rfidctl, *options)
                             for options in ([], ['--json'], ['--format', 'dez10']))
    text.line('front', 'ready', 'lf1s')
    sim.place(*FOB)
    text.line('front', 'arrived', '3501D5CBEE', '0030788590')
    event = json.loads(stream.line('tag-detected'))
    assert event.items() >= dict(reader='front', type='em4100', id=FOB[1], initial=False).items()
    assert event['notations']['dez10'] == '0030788590'
    sim.remove()
    text.line('removed', '3501D5CBEE')
    sim.place(*HITAG)
    numbers.note('has no dez10 number')
    sim.unplug()
    text.line('removed', '21A5B473', 'reader-lost')
    text.line('front', 'gone')
    sim.plug()
    text.line('front', 'ready')
    assert numbers.stop().out == '0030788590'
    events = [json.loads(line)['event'] for line in stream.stop().out.splitlines()]
    assert events[0] == 'reader-state'
    assert [event for event in events if event != 'reader-state'][:5] == [
        'tag-detected', 'tag-removed', 'tag-detected', 'tag-removed', 'reader-removed']


def test_watch_waits_for_the_daemon_and_outlives_it(rfidctl, desk, daemon):
    watch = rfidctl.start('watch')
    watch.note('not running')
    sim = desk.with_tag('lf1s', CARD)
    watch.line('arrived', CARD[1])
    killed, daemon.process = daemon.process, None
    killed.kill()
    killed.wait()
    watch.line('removed', CARD[1])
    watch.line('stopped')
    daemon.start()
    watch.line('arrived', CARD[1], 'already there')
    sim.place(*FOB)
    watch.line('arrived', FOB[1])
    assert watch.stop().out.count('arrived') == 3


def test_watch_can_leave_out_resting_tags_and_other_readers(rfidctl, desk):
    front, _ = desk(front='lf1s', back='lf1s')
    desk.place('front', CARD)
    watch = watching(rfidctl, '--fresh', '--reader', 'front', '--format', 'hex')
    desk.place('back', HITAG)
    front.place(*FOB)
    watch.line(FOB[1])
    assert watch.stop().out == FOB[1]


def test_watch_shows_faults_and_refused_tags(rfidctl, desk):
    sim = desk(front='rwd-qt')
    rfidctl('allow-list', 'set', '0x11223344')
    watch = watching(rfidctl)
    sim.place(*HITAG)
    watch.line('front', 'refused')
    sim.fault('antenna', True)
    watch.line('front', 'fault', 'antenna')


def test_watch_ends_with_ctrl_c_or_with_the_bus(rfidctl, daemon, bus):
    terminal = rfidctl.terminal('watch')
    terminal.expect('waiting for it')
    terminal.sendintr()
    leave(terminal)
    watch = rfidctl.start('watch')
    watch.note('waiting for it')
    bus.process.terminate()
    assert 'connection to D-Bus was lost' in watch.finish(1).err


def test_wait_gives_the_present_tag_or_the_next(rfidctl, desk):
    sim = desk(**{'front-door': 'lf1s'})
    waiting = rfidctl.start('wait')
    waiting.note('Waiting for a tag')
    sim.place(*CARD)
    assert waiting.finish().out == 'front-door  em4100 01026F6C3A  printed 0040856634 111,27706'
    assert rfidctl('--format', 'unique', 'wait') == ('8040F6365C', '')
    fresh = rfidctl.start('wait', '--fresh', '--json')
    fresh.note('Waiting')
    sim.place(*HITAG)
    assert json.loads(fresh.finish().out) == dict(
        reader='front-door', type='hitag-s', id=HITAG[1],
        notations={'uid32-be': '0564507763', 'uid32-le': '1941218593'})
    assert rfidctl('wait', '--format', 'uid32-be').out == '0564507763'
    assert 'use --format hex or uid32-be or uid32-le' in rfidctl.fails('wait', '--format', 'dez10')


def test_waiting_ends_with_the_timeout_ctrl_c_or_the_daemon(rfidctl, desk, daemon):
    desk(front='lf1s')
    for verb in (['wait'], ['read', '4']):
        assert 'No tag was presented within 0.2 s' in rfidctl.fails(*verb, '--timeout', '0.2')
        assert 'the readers are: front' in rfidctl.fails(*verb, '--reader', 'back')
    interrupted, *others = (rfidctl.start(*verb) for verb in (['wait'], ['wait'], ['dump']))
    for waiting in (interrupted, *others):
        waiting.note('Waiting')
    interrupted.process.send_signal(signal.SIGINT)
    interrupted.finish(-signal.SIGINT)
    daemon.stop()
    for waiting in others:
        assert 'rfidctl: ' in waiting.finish(1).err
