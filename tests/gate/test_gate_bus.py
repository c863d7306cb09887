"""The gate on D-Bus: its objects, its signals, and who may hear them."""
import contextlib
import os

import pytest
from gi.repository import GLib

from support.bus import CallError
from support.doors import DOOR, GATE, GATE_PATH, Doors, door_path
from support.gate import ID, OTHER_ID, PRINTED, Gate, boottime_usec
from support.stand_ins import FakeReaders
from support.system import (GATE_SERVICE, MEMBER, OUTSIDER, SCREEN, SUPERUSER, as_user, connect_as,
                            system_bus)


def test_door_has_its_properties_and_they_change_before_the_signal(gate, readers, doors):
    gate.configure(**{'front-1': {'Reader': 'front', 'Mode': 'Toggle', 'SessionSeconds': 900}})
    gate.start()
    assert doors.wait('front-1', FaultCode='') == dict(
        Name='front-1', Mode='toggle', State='locked', InSession=False, Holder='', EndsUsec=0,
        SessionUsec=900_000_000, Contact='none', Alarm='', FaultCode='')
    tapped = boottime_usec()
    readers.tap('front', 'em4100', ID, boottime_usec=tapped)
    assert doors.next('Decided') == (
        'granted', 'ok', {'name': 'Key holder', 'reader': 'front', 'boottime-usec': tapped})
    doors.ask('End', 'front-1')
    signals = [each for each in doors.signals if each.path == f'{GATE_PATH}/door/front_2d1'][-4:]
    assert [each.args[1].get('State', each.name) for each in signals[::2]] == ['unlocked', 'locked']
    assert [each.name for each in signals[1::2]] == ['Decided', 'SessionEnded']


def test_nothing_on_the_bus_holds_an_id_even_if_a_name_does(gate, readers, doors):
    gate.configure(front={'Mode': 'toggle'})
    gate.start()
    names = {f'Spare {ID.lower()}': '', PRINTED.lstrip('0'): '', 'Card 111, 27706': '',
             '01:02:6F:6C:3A': '', 'Flat 12, born 1990': 'Flat 12, born 1990'}
    for name, shown in names.items():
        gate.ask('edit', ID, '--name', name)
        readers.tap('front', 'em4100', ID)
        assert doors.decision() == ('ok', shown) and doors.get('Holder') == (shown,)
        doors.ask('End')
        assert doors.next('SessionEnded')[1]['name'] == shown
    readers.tap('front', 'em4100', OTHER_ID)
    assert doors.decision() == ('unknown', '')
    heard = str([each for each in doors.signals if each.path.startswith(GATE_PATH)]).upper()
    assert [text for text in (ID[2:], OTHER_ID[2:], PRINTED[2:]) if text in heard] == []


def test_door_is_out_of_service_while_the_daemon_or_all_its_readers_are_gone(gate, bus, doors):
    gate.configure(front={'Reader': 'in;out'})
    gate.start()
    assert doors.get('FaultCode') == ('daemon',)
    with contextlib.closing(FakeReaders(bus, 'other')) as readers:
        doors.wait(FaultCode='reader')
        readers.add('in')
        doors.wait(FaultCode='')
        readers.set('in', State='fault')
        doors.wait(FaultCode='reader')
        readers.add('out')
        doors.wait(FaultCode='')
        readers.remove('out')
        doors.wait(FaultCode='reader')
    doors.wait(FaultCode='daemon')


def test_doors_open_without_the_name_and_no_signal_is_sent(gate, tap, doors):
    doors.ask_bus('RequestName', '(su)', GATE, 0)
    gate.start()
    gate.wait_status(f'The name {GATE} belongs to another program')
    assert tap()['action'] == 'ok'
    gate.stop()
    doors.has_daemon()  # The reply comes after every signal.
    assert [each for each in doors.signals if each.path.startswith(GATE_PATH)] == []


@pytest.fixture
def system(tmp_path, monkeypatch):
    """The gate and a stand-in for the daemon on a system bus, and a way to connect as a user."""
    if os.geteuid() != 0:
        pytest.skip('needs root, to connect as other users')
    with system_bus(tmp_path, monkeypatch) as bus, contextlib.ExitStack() as stack:
        gate = Gate(tmp_path, bus)
        gate.configure(front={'Exec': None, 'Mode': 'toggle'})
        gate.ask('add', ID, 'Key holder')
        stack.callback(gate.stop)
        yield (gate, stack.enter_context(contextlib.closing(FakeReaders(bus, 'front'))),
               lambda user: stack.enter_context(contextlib.closing(connect_as(user, bus, Doors))))


def test_only_root_and_the_two_groups_reach_the_gate_and_a_screen_learns_no_id(system):
    gate, readers, connect = system
    outsider, screen, member, root = map(connect, (OUTSIDER, SCREEN, MEMBER, SUPERUSER))
    gate.start(wrapper=as_user(GATE_SERVICE))
    for allowed in screen, member, root:
        readers.tap('front', 'em4100', ID)
        allowed.wait(Holder='Key holder')
        for destination in GATE, outsider.ask_bus('GetNameOwner', '(s)', GATE):
            for call in [(GATE_PATH, 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects',
                          None),
                         (door_path('front'), 'org.freedesktop.DBus.Properties', 'GetAll',
                          GLib.Variant('(s)', (DOOR,))),
                         (door_path('front'), DOOR, 'End', None),
                         (door_path('front'), DOOR, 'Extend', None)]:
                with pytest.raises(CallError, match='^AccessDenied'):
                    outsider.begin_raw(*call, destination).result()
        allowed.ask('Extend')
        allowed.ask('End')
    with pytest.raises(CallError, match='^AccessDenied'):
        screen.objects()
    gate.stop()

    for client in outsider, screen, member, root:
        client.has_daemon()  # The reply comes after every signal.
    assert outsider.signals == []
    assert ID in str(member.signals) and ID not in str(screen.signals)
    for client in screen, member, root:
        assert [each.args[2]['name'] for each in client.named('Decided')] == ['Key holder'] * 3
    for client in outsider, screen, member:
        with pytest.raises(CallError, match='^AccessDenied'):
            client.ask_bus('RequestName', '(su)', GATE, 0)


def test_gate_of_a_user_who_may_not_own_the_name_opens_and_tells_nobody(system):
    gate, readers, connect = system
    outsider = connect(OUTSIDER)
    gate.start(wrapper=as_user(MEMBER))
    gate.wait_status('is refused by the bus')
    readers.tap('front', 'em4100', ID)
    gate.wait_log('action ok')
    gate.stop()
    outsider.has_daemon()
    assert outsider.signals == []
