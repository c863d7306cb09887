"""USB serial adapters in a umockdev testbed, each wired to a simulator's pseudo-terminal.

umockdev sends events only from a process that has its library preloaded, and the tests need the
real /dev, so this file also runs as that process.
"""
import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

PRELOAD = 'libumockdev-preload.so.0'
CHIPS = {
    'ftdi_sio': ('0403', '6001', 'FTDI', 'FT232R USB UART'),
    'ch341': ('1a86', '7523', 'QinHeng', 'USB Serial'),
    'cdc_acm': ('04d8', '000a', 'Microchip', 'CDC RS-232 Emulation'),
}
MAJORS = {'ttyUSB': 188, 'ttyACM': 166}


@dataclass
class Adapter:
    """`socket` is where it is plugged in, and `marks` are udev properties that a rule has set."""
    sim: object
    node: str
    socket: int
    serial: str = None
    chip: str = 'ftdi_sio'
    interface: int = 0
    marks: dict = field(default_factory=dict)

    @property
    def device(self):
        return f'/dev/{self.node}'

    @property
    def usb_path(self):
        return f'pci-0000:00:14.0-usb-0:{self.socket}:1.{self.interface}'

    @property
    def by_id(self):
        return f'/dev/serial/by-id/usb-{self.serial}-if{self.interface:02}'

    def devices(self):
        """From the USB device down to the tty: subsystem, name, attributes and properties."""
        vendor_id, product_id, vendor, product = CHIPS[self.chip]
        usb = {'idVendor': vendor_id, 'idProduct': product_id, 'manufacturer': vendor,
               'product': product}
        tty = {'DEVNAME': self.device, 'ID_BUS': 'usb', 'ID_VENDOR_ID': vendor_id,
               'ID_MODEL_ID': product_id, 'ID_USB_DRIVER': self.chip, 'ID_PATH': self.usb_path,
               'ID_USB_INTERFACE_NUM': f'{self.interface:02}', **self.marks}
        if self.serial:
            usb['serial'] = tty['ID_SERIAL_SHORT'] = self.serial
        bridge = [('usb-serial', f'{self.node}-port', {'port_number': '0'}, {})]
        return [('usb', f'{self.interface + 1}-{self.socket}', usb, {'DEVTYPE': 'usb_device'}),
                ('usb', f'1-{self.socket}:1.{self.interface}',
                 {'bInterfaceNumber': f'{self.interface:02}'}, {'DEVTYPE': 'usb_interface'}),
                *bridge * (self.chip != 'cdc_acm'),
                ('tty', self.node, {'dev': f'{MAJORS[self.node[:6]]}:{self.node[6:]}'}, tty)]


class Usb:
    """A program with `environment` sees these adapters and no others."""

    def __init__(self, directory):
        # Until an adapter is plugged in, an empty directory serves and no process is needed.
        self.root = directory
        (directory / 'sys' / 'class').mkdir(parents=True)
        self._process = None
        self._syspaths = {}

    @property
    def environment(self):
        return {'LD_PRELOAD': PRELOAD, 'UMOCKDEV_DIR': str(self.root)}

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if self._process:
            self._process.communicate()

    def open(self):
        """Makes the testbed, which changes `environment`."""
        self._process = subprocess.Popen([sys.executable, __file__], stdin=subprocess.PIPE,
                                         stdout=subprocess.PIPE, text=True,
                                         env=dict(os.environ, LD_PRELOAD=PRELOAD))
        self.root = Path(self._call('get_root_dir'))

    def _call(self, method, *args):
        print(json.dumps([method, args]), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def _link(self, path, target):
        link = self.root / path.lstrip('/')
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(target)

    def plug(self, adapter, **changes):
        vars(adapter).update(changes)
        if not adapter.sim.stats()['plugged']:
            adapter.sim.plug()
        self._link(adapter.device, adapter.sim.device)
        if adapter.serial:
            self._link(adapter.by_id, f'../../{adapter.node}')
        syspaths = self._syspaths[adapter.node] = [None]
        for subsystem, name, *tables in adapter.devices():
            flat = ([word for pair in table.items() for word in pair] for table in tables)
            syspaths.append(self._call('add_device', subsystem, name, syspaths[-1], *flat))
        return adapter

    def unplug(self, adapter):
        """In the kernel's order: the hang-up, the node, and then the event."""
        adapter.sim.unplug()
        for path in (adapter.by_id, adapter.device):
            (self.root / path.lstrip('/')).unlink(missing_ok=True)
        _, *syspaths = self._syspaths.pop(adapter.node)
        self._call('uevent', syspaths[-1], 'remove')
        for syspath in reversed(syspaths):
            self._call('remove_device', syspath)

    def mark(self, adapter, **marks):
        """As a new rule and `udevadm trigger` would."""
        syspath = self._syspaths[adapter.node][-1]
        for name, value in marks.items():
            self._call('set_property', syspath, name, value)
        self._call('uevent', syspath, 'change')


def serve():
    import gi
    gi.require_version('UMockdev', '1.0')
    from gi.repository import UMockdev

    testbed = UMockdev.Testbed.new()
    for line in sys.stdin:
        method, args = json.loads(line)
        print(json.dumps(getattr(testbed, method)(*args)), flush=True)


if __name__ == '__main__':
    serve()
