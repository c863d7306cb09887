"""The shipped bus policy: only root and the group rfid reach the daemon."""
import subprocess

import pytest
from gi.repository import GLib

from support.bus import MANAGER, CallError, reader_path
from support.scene import WRITABLE, present
from support.system import MEMBER, OUTSIDER, SUPERUSER

TAG = WRITABLE['lf1s']


def ask_bus(client, method, signature, *args):
    return client.begin_raw('/org/freedesktop/DBus', 'org.freedesktop.DBus', method,
                            GLib.Variant(f'({signature})', args), 'org.freedesktop.DBus').result()


def test_outsider_can_call_nothing(system, simulate):
    sim = simulate('front', 'lf1s')
    tag = present(system.start(front=sim), 'front', sim, TAG)
    outsider = system.connect(OUTSIDER)
    calls = [
        (MANAGER, 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects', None),
        (MANAGER, 'org.freedesktop.DBus.Peer', 'Ping', None),
        (MANAGER, 'org.rfidd.Manager1', 'WaitForTag', GLib.Variant('(ua{sv})', (0, {}))),
        (reader_path('front'), 'org.freedesktop.DBus.Introspectable', 'Introspect', None),
        (tag, 'org.freedesktop.DBus.Properties', 'GetAll',
         GLib.Variant('(s)', ('org.rfidd.Tag1',))),
        (tag, 'org.rfidd.Memory1', 'Read', GLib.Variant('(uua{sv})', (4, 1, {})))]
    for destination in 'org.rfidd', ask_bus(outsider, 'GetNameOwner', 's', 'org.rfidd'):
        for call in calls:
            with pytest.raises(CallError, match='^AccessDenied'):
                outsider.begin_raw(*call, destination).result()


def test_outsider_hears_nothing_from_start_to_exit(system, simulate):
    outsider, member, root = (system.connect(user) for user in (OUTSIDER, MEMBER, SUPERUSER))
    sim = simulate('front', 'lf1s')
    sim.place(*TAG)
    system.start(front=sim)
    member.next('TagDetected')
    sim.remove()
    member.next('TagRemoved')
    present(member, 'front', sim, ('em4100', '01026F6C3A'))
    system.daemon.stop()

    for client in outsider, member, root:
        assert not client.has_daemon()  # The reply comes after every signal.
    assert outsider.signals == []
    for client in member, root:
        assert {signal.name for signal in client.signals} >= {
            'InterfacesAdded', 'InterfacesRemoved', 'PropertiesChanged', 'TagDetected',
            'TagRemoved'}


@pytest.mark.parametrize('user', [MEMBER, OUTSIDER], ids=lambda user: user.name)
def test_nobody_else_can_pose_as_the_daemon(system, user):
    with pytest.raises(CallError, match='^AccessDenied'):
        ask_bus(system.connect(user), 'RequestName', 'su', 'org.rfidd', 0)


def test_member_process_reads_with_no_session_and_no_polkit(system, simulate):
    sim = simulate('front', 'lf1s')
    sim.poke(*TAG, 4, '01020304')
    tag = present(system.start(front=sim), 'front', sim, TAG)

    def busctl(user):
        return subprocess.run(
            ['busctl', f'--address={system.bus.address}', 'call', 'org.rfidd', tag,
             'org.rfidd.Memory1', 'Read', 'uua{sv}', '4', '1', '0'],
            user=user.uid, group=user.uid, extra_groups=user.groups, capture_output=True, text=True)
    assert busctl(MEMBER).stdout == 'ay 4 1 2 3 4\n'
    assert 'Access denied' in busctl(OUTSIDER).stderr
