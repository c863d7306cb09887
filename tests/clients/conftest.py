"""Fixtures for the clients: rfidctl, simulated readers, and USB adapters in a faked sysfs."""
import contextlib

import pytest

from support.commands import Rfidctl
from support.scene import Simulators, present, section
from support.stand_ins import FakeReaders
from support.usb import Adapter, Usb

# The RWD QT's EEPROM byte 17 chooses its family of tags.
RWD_QT_FAMILY = {'hitag2': '01', 'em4100': '03'}


@pytest.fixture
def rfidctl(daemon, tmp_path):
    runner = Rfidctl(daemon.env, tmp_path)
    yield runner
    runner.close()


@pytest.fixture
def readers(bus):
    """A stand-in for the daemon, with the reader `front`."""
    with contextlib.closing(FakeReaders(bus, 'front')) as fake:
        yield fake


@pytest.fixture
def gtk(rfidctl):
    """Keeps GTK programs from needing a graphics card or a desktop's services."""
    rfidctl.env.update(GSK_RENDERER='cairo', GDK_DEBUG='gl-disable', GTK_A11Y='none',
                       GSETTINGS_BACKEND='memory')
    for name in 'DISPLAY', 'WAYLAND_DISPLAY', 'SWAYSOCK':
        rfidctl.env.pop(name, None)


@pytest.fixture
def x11(rfidctl, gtk):
    """An X server of our own, for the programs that `rfidctl` starts."""
    server = rfidctl.beside('Xvfb', '-displayfd', 1, '-nolisten', 'tcp')
    rfidctl.env.update(DISPLAY=f':{server.line()}', GDK_BACKEND='x11')
    yield
    server.stop(None)


@pytest.fixture
def simulate(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Simulators(tmp_path, stack)


class Desk:
    """Calling it starts the daemon with a reader for each keyword: name=driver."""

    def __init__(self, simulate, daemon, client):
        self.simulate, self.daemon, self.client = simulate, daemon, client
        self.sims = {}

    def new_sim(self, name, driver, tag=None):
        sim = self.sims[name] = self.simulate(name, driver)
        if driver == 'rwd-qt':
            sim.preset(0, '00')  # No polling delay, for speed.
            if tag and tag[0] in RWD_QT_FAMILY:
                sim.preset(17, RWD_QT_FAMILY[tag[0]])
        return sim

    def add(self, name, driver, tag=None):
        sim = self.new_sim(name, driver, tag)
        with self.daemon.config.open('a') as config:
            config.write(section(name, sim))
        return sim

    def __call__(self, session=True, **readers):
        sims = [self.add(name, driver) for name, driver in readers.items()]
        self.daemon.start(session=session)
        for name in self.sims:
            self.client.wait_reader(name)
        return sims[0] if len(sims) == 1 else sims

    def place(self, name, tag, pages=None):
        if pages:
            self.sims[name].peek(*tag, pages=pages)  # A tag gets its size at its first mention.
        present(self.client, name, self.sims[name], tag)

    def with_tag(self, driver, tag, pages=None, session=True):
        """One reader, called front, with the tag on it."""
        sim = self.add('front', driver, tag)
        self(session=session)
        self.place('front', tag, pages)
        return sim


@pytest.fixture
def desk(simulate, daemon, client):
    return Desk(simulate, daemon, client)


class Adapters(Usb):
    """Adapters that the daemon and rfidctl see in place of the machine's own."""
    count = 0

    def add(self, sim, chip='ftdi_sio', serial=None, **marks):
        """Plugs in the next ttyUSB, behind which is the simulator."""
        self.count += 1
        self.plug(Adapter(sim, f'ttyUSB{self.count - 1}', self.count, serial, chip, marks=marks))

    def add_without_tty(self, product, driver=None):
        self.count += 1
        interface = self._call('add_device', 'usb', f'1-{self.count}:1.0', None, [],
                               ['DEVTYPE', 'usb_interface', 'PRODUCT', f'{product}/600'])
        if driver:
            self._call('set_attribute_link', interface, 'driver', f'../../bus/usb/drivers/{driver}')


@pytest.fixture
def usb(daemon, rfidctl, tmp_path):
    with Adapters(tmp_path / 'usb') as adapters:
        adapters.open()
        for env in (daemon.env, rfidctl.env):
            env.update(adapters.environment)
        yield adapters
        daemon.stop()
