"""A Debian guest in QEMU: commands in it, and USB serial adapters for it."""
import base64
import json
import os
import socket
import subprocess

from support.programs import until

# Software emulation on a busy host is slow, and only a failing test waits this long.
GUEST_PATIENCE = 300
# With fixed addresses, QEMU translates a library once and not for every process.
KERNEL_OPTIONS = ('console=ttyS0 quiet no_timer_check norandmaps nokaslr mitigations=off '
                  'init_on_alloc=0 cryptomgr.notests nowatchdog audit=0')


def connect(path):
    until(path.exists, f"QEMU's socket {path.name}")
    channel = socket.socket(socket.AF_UNIX)
    channel.settimeout(GUEST_PATIENCE)
    until(lambda: channel.connect_ex(str(path)) == 0, f'QEMU to listen on {path.name}')
    return channel.makefile('rw')


def send(channel, line):
    channel.write(line + '\n')
    channel.flush()


class Machine:
    """Boots a copy of the image, with the files of `payload` mounted at /mnt.

    `hardware` is QEMU's options for the memory and the like, if the smallest guest will not do.
    """

    def __init__(self, directory, image, payload, hardware=None):
        disk, payload_disk = directory / 'disk.img', directory / 'payload.img'
        subprocess.run(['cp', '--sparse=always', image / 'disk.img', disk], check=True)
        subprocess.run(['/sbin/mke2fs', '-q', '-t', 'ext4', '-d', payload, payload_disk, '64M'],
                       check=True, stdout=subprocess.DEVNULL)
        self.directory, self.image, self.disks = directory, image, (disk, payload_disk)
        self.adapters, self.hardware = {}, hardware or ('-m', '768')
        self.power_on()

    def power_on(self):
        directory = self.directory
        for name in 'agent', 'qmp':
            (directory / name).unlink(missing_ok=True)
        self.process = subprocess.Popen([
            'nice', 'qemu-system-x86_64', *self.hardware, '-nic', 'none', '-display', 'none',
            '-S', '-no-reboot', '-kernel', self.image / 'vmlinuz', '-initrd', self.image / 'initrd',
            '-append', KERNEL_OPTIONS,
            '-drive', f'file={self.disks[0]},format=raw,if=virtio,cache=unsafe',
            '-drive', f'file={self.disks[1]},format=raw,if=virtio,cache=unsafe',
            '-device', 'piix3-usb-uhci', '-device', 'usb-hub,port=1',
            '-serial', f'file:{directory}/console.log',
            '-serial', f'unix:{directory}/agent,server=on,wait=off',
            '-qmp', f'unix:{directory}/qmp,server=on,wait=off'], stdin=subprocess.DEVNULL)
        try:
            self.agent = connect(directory / 'agent')
            self.monitor = connect(directory / 'qmp')
            self.qmp('qmp_capabilities')
            for serial in self.adapters:
                self.attach(serial)
            self.qmp('cont')
            self.wait_for_boot()
        except BaseException:
            self.close()
            raise

    def close(self):
        self.process.kill()
        self.process.wait()
        for disk in self.disks:
            disk.unlink(missing_ok=True)

    def qmp(self, command, **arguments):
        send(self.monitor, json.dumps({'execute': command, 'arguments': arguments}))
        while 'return' not in (reply := json.loads(self.monitor.readline())):
            assert 'error' not in reply, reply
        return reply['return']

    def wait_for_boot(self):
        while not (line := self.agent.readline()).endswith('ready\n'):
            assert line, 'QEMU has gone'
        self.run('mount /dev/vdb /mnt')

    def begin(self, script):
        send(self.agent, base64.b64encode(script.encode()).decode())

    def finish(self):
        status, _, output = self.agent.readline().partition(' ')
        return int(status), base64.b64decode(output).decode()

    def attempt(self, script):
        """Runs a shell script as root, and returns its status and its output."""
        self.begin(script)
        return self.finish()

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f'{script} ended with {status}: {output}'
        return output

    def wait(self, condition):
        """Waits until a shell command succeeds."""
        until(lambda: self.attempt(f'{condition} || {{ sleep 0.3; false; }}')[0] == 0, condition,
              GUEST_PATIENCE / 2)

    def attach(self, serial):
        terminal, port = self.adapters[serial]
        self.qmp('chardev-add', id=serial,
                 backend={'type': 'serial', 'data': {'device': os.path.realpath(terminal)}})
        self.qmp('device_add', driver='usb-serial', id=serial, chardev=serial, serial=serial,
                 port=f'1.{port}')

    def plug(self, serial, terminal, port):
        """Plugs in an FTDI adapter wired to a pseudo-terminal of ours; returns its device node."""
        self.adapters[serial] = terminal, port
        self.attach(serial)
        return self.device(serial)

    def device(self, serial):
        self.wait(f'test -e /dev/serial/by-id/*{serial}*')
        return self.run(f'readlink -f /dev/serial/by-id/*{serial}*')

    def unplug(self, serial):
        del self.adapters[serial]
        self.qmp('device_del', id=serial)
        self.wait(f'! test -L /dev/serial/by-id/*{serial}*')
        self.qmp('chardev-remove', id=serial)

    def display(self):
        """What the guest shows, as a PPM image."""
        path = self.directory / 'display.ppm'
        self.qmp('screendump', filename=str(path))
        return path.read_bytes()

    def suspend(self):
        # The agent answers only once the guest is awake again and its serial port works.
        self.begin('systemctl suspend\n'
                   'until grep -qv ^0 /sys/power/suspend_stats/success; do sleep 0.3; done')
        until(lambda: self.qmp('query-status')['status'] == 'suspended', 'the guest to sleep',
              GUEST_PATIENCE)

    def resume(self):
        self.qmp('system_wakeup')
        assert self.finish() == (0, '')

    def reboot(self):
        """In a new QEMU, as its emulation crawls after a warm start. The adapters stay."""
        self.begin('systemctl reboot')
        assert self.process.wait(GUEST_PATIENCE) == 0
        self.power_on()
