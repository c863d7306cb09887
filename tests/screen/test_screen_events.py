"""What rfid-screen sends at /events, and what /end and /extend do."""
from gi.repository import GLib

from support.programs import until
from support.stand_ins import FakeDoors


def without_time(event):
    return {key: value for key, value in event.items() if key != 'time'}


def test_stream_starts_with_the_state_and_replays_no_decision(screen, doors):
    screen.start()
    first = screen.events()
    doors.decide('kiosk', 'granted', 'ok', 'Early')
    assert without_time(first.next('decided')) == dict(
        event='decided', door='kiosk', name='Early', decision='granted', reason='ok',
        reader='kiosk')

    late = screen.events(Last_Event_ID='0')
    assert without_time(late.read()) == {
        'event': 'state', 'door': 'kiosk', 'mode': 'pulse', 'state': 'locked', 'holder': '',
        'contact': 'none', 'alarm': '', 'fault-code': '', 'in-session': False, 'session-ms': 0,
        'remaining-ms': None}
    for reason in 'initial', 'held', 'stale':
        doors.decide('kiosk', 'denied', reason)
    doors.decide('kiosk', 'granted', 'ok', 'Old', age_usec=3_000_000)
    doors.decide('kiosk', 'denied', 'expired', 'Late')
    assert late.next('decided')['name'] == 'Late'


def test_name_cannot_forge_an_event(screen, doors):
    name = 'A\n\nevent: decided\r\ndata: {"name": "B"}\n\n\u2028</script>"\\'
    events = screen.start().events()
    doors.decide('kiosk', 'denied', 'revoked', name)
    doors.decide('kiosk', 'denied', 'unknown')
    assert [events.next('decided')['name'] for _ in range(2)] == [name, '']


def test_session_can_be_extended_and_ended_and_nothing_else(screen, doors):
    events = screen.start().events()
    assert [screen.status(path, 'POST') for path in ('/end', '/extend')] == [409, 409]
    doors.start_session('kiosk', 'Member', seconds=900)
    state = events.next('state', in_session=True, holder='Member', session_ms=900_000)
    assert 800_000 < state['remaining-ms'] <= 900_000

    assert [screen.status(path) for path in ('/end', '/extend')] == [405, 405]
    assert [screen.status(path, 'POST') for path in ('/open', '/unlock', '/')] == [404, 404, 405]
    assert [screen.status(path, 'POST') for path in ('/extend', '/end')] == [202, 202]
    until(lambda: len(doors.calls) == 2, 'both calls')
    assert doors.calls == [(method, doors.path('kiosk')) for method in ('Extend', 'End')]
    doors.end_session('kiosk', 'request')
    events.next('session-ended', cause='request', name='Member', length_ms=61_500)


def test_screen_outlives_the_gate_and_ignores_other_senders(screen, bus):
    events = screen.start().events()
    events.next('state', fault_code='gate')
    gate = FakeDoors(bus, 'kiosk')
    events.next('state', fault_code='', door='kiosk')
    gate.start_session('kiosk', 'Member')
    events.next('decided')

    # The former gate stays on the bus, without the name.
    gate.ask_bus('ReleaseName', '(s)', gate.NAME)
    events.next('state', fault_code='gate', in_session=False, holder='')
    successor = FakeDoors(bus, 'kiosk')
    events.next('state', fault_code='', in_session=False)
    for to in None, gate.name_of(screen.process.pid):
        gate.decide('kiosk', 'granted', 'ok', 'Forged', to=to)
        gate.set('kiosk', Holder='Forged', to=to)
    gate.sync()
    successor.emit(gate.path('kiosk'), gate.INTERFACE, 'Decided', '(u)', 7)
    successor.emit(gate.path('kiosk'), gate.INTERFACE, 'Decided', '(ssa{sv})', 'granted', 'ok',
                   {'name': GLib.Variant('u', 7)})
    successor.decide('kiosk', 'granted', 'ok', 'Real')
    assert events.next('decided')['name'] == 'Real'
    assert 'Forged' not in str(events.seen)
    for each in gate, successor:
        each.close()


def test_one_of_several_doors_must_be_chosen(screen, doors):
    events = screen.start().events()
    doors.add('back-door')
    events.next('state', fault_code='no-door')
    screen.wait_log('several doors. Set Door= in screen.conf to one of: back-door, kiosk')
    screen.stop()

    screen.config.write_text('[screen]\nDoor=Back-Door\n')
    events = screen.start().events()
    doors.start_session('kiosk', 'Elsewhere')
    doors.decide('back-door', 'granted', 'ok', 'Here')
    assert events.next('decided')['name'] == 'Here'
    assert screen.status('/end', 'POST') == 409
    doors.remove('back-door')
    events.next('state', fault_code='no-door')
    screen.wait_log('no door Back-Door')
    assert 'Elsewhere' not in str(events.seen)
