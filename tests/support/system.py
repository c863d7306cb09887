"""A private bus of the system type under the shipped policy, and its users."""
import contextlib
import os
import tempfile
from collections import namedtuple
from pathlib import Path
from xml.etree import ElementTree

from support.bus import Bus, Client
from support.programs import ROOT

STOCK_CONFIGURATION = '/usr/share/dbus-1/system.conf'
SHIPPED_POLICIES = (ROOT / 'dbus' / 'system' / 'org.rfidd.conf',
                    ROOT / 'clients' / 'gate' / 'system' / 'org.rfidd.Gate.conf')
MOCKS_POLICY = '''
  <policy user="root">
    <allow own="org.freedesktop.PolicyKit1"/><allow own="org.freedesktop.login1"/>
  </policy>
  <policy context="default">
    <allow send_destination="org.freedesktop.PolicyKit1"/>
    <allow send_destination="org.freedesktop.login1"/>
  </policy>'''

# The IDs are real to the kernel. Only the bus knows their names, through nss_wrapper, so the
# machine needs no such accounts.
User = namedtuple('User', 'name uid groups')
RFID_GROUP, SCREEN_GROUP = 64100, 64110
SERVICE = User('rfidd', 64101, [])
MEMBER = User('member', 64102, [RFID_GROUP])
OUTSIDER = User('outsider', 64103, [])
GATE_SERVICE = User('rfid-gate', 64104, [RFID_GROUP])
SCREEN = User('kiosk', 64105, [SCREEN_GROUP])
SUPERUSER = User('root', 0, [])


def as_user(user):
    """The words to put before a command.

    The capability lets it into the test's private directory, and means nothing to the bus.
    The secure bit makes access() honour it.
    """
    groups = f'--groups={",".join(map(str, user.groups))}' if user.groups else '--clear-groups'
    return ('setpriv', f'--reuid={user.uid}', f'--regid={user.uid}', groups,
            '--inh-caps=+dac_override', '--ambient-caps=+dac_override',
            '--securebits=+no_setuid_fixup')


AS_SERVICE = as_user(SERVICE)


@contextlib.contextmanager
def system_bus(directory, monkeypatch):
    users = (SUPERUSER, SERVICE, MEMBER, OUTSIDER, GATE_SERVICE, SCREEN)
    (directory / 'passwd').write_text(
        ''.join(f'{user.name}:x:{user.uid}:{user.uid}::/:/bin/false\n' for user in users))
    (directory / 'group').write_text(
        f'rfid:x:{RFID_GROUP}:{MEMBER.name},{GATE_SERVICE.name}\n'
        f'rfid-screen:x:{SCREEN_GROUP}:{SCREEN.name}\n'
        + ''.join(f'{user.name}:x:{user.uid}:\n' for user in users))
    stock_policy = ''.join(ElementTree.tostring(policy, encoding='unicode')
                           for policy in ElementTree.parse(STOCK_CONFIGURATION).iter('policy'))
    with tempfile.TemporaryDirectory(prefix='rfidd-bus-', dir='/tmp') as public:
        Path(public).chmod(0o755)
        config = directory / 'system.conf'
        config.write_text(
            f'<busconfig><type>system</type><listen>unix:path={public}/bus</listen>'
            f'<auth>EXTERNAL</auth>{stock_policy}{MOCKS_POLICY}'
            + ''.join(f'<include>{path}</include>' for path in SHIPPED_POLICIES) + '</busconfig>')
        with monkeypatch.context() as patch:
            patch.setenv('LD_PRELOAD', 'libnss_wrapper.so')
            patch.setenv('NSS_WRAPPER_PASSWD', str(directory / 'passwd'))
            patch.setenv('NSS_WRAPPER_GROUP', str(directory / 'group'))
            bus = Bus(directory, config)
        try:
            yield bus
        finally:
            bus.stop()


def connect_as(user, bus, kind=Client):
    """The bus goes by who we were when we connected."""
    groups, gid = os.getgroups(), os.getegid()
    try:
        os.setgroups(user.groups)
        os.setegid(user.uid)
        os.seteuid(user.uid)
        return kind(bus.address)
    finally:
        os.seteuid(0)
        os.setegid(gid)
        os.setgroups(groups)
