"""rfid-mqtt across restarts of the broker, the daemon, the gate and itself. No old scan arrives."""
import contextlib
import signal
import time

from support.gate import Gate
from support.programs import until
from support.scene import Simulators, present, section
from support.stand_ins import FakeReaders

NODE, FRONT = 'rfidd/hall', 'rfidd/hall/reader/front'
DOOR = 'rfidd/hall/door/front'


@contextlib.contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def scans(heard, reader, count):
    return [event['tag'] for event in heard.events(f'{reader}/scan', count)]


def test_every_part_restarts_under_tls_with_a_password(bridge, broker, secure, daemon, client,
                                                       tmp_path, bus):
    def place(number):
        sim.remove()
        client.wait_reader('front', Tags=[])
        present(client, 'front', sim, ('em4100', f'01{number:08X}'))

    def wait_online():
        for topic in NODE, FRONT, DOOR:
            heard.wait(f'{topic}/status', 'online')

    with contextlib.ExitStack() as stack:
        sim = Simulators(tmp_path, stack)('front', 'lf1s')
        daemon.config.write_text(section('front', sim))
        daemon.start()
        gate = Gate(tmp_path, bus)
        gate.configure(front={'SlowAfter': 1000})
        gate('add', '2', '--name', 'Member')
        stack.callback(gate.stop)
        gate.start()
        place(1)

        heard = broker.client()
        bridge.configure('tls', Readers='front', Doors='front', Notation='dez10', **secure).start()
        wait_online()
        heard.wait(f'{FRONT}/presence', 'ON')
        place(2)
        assert heard.events(f'{DOOR}/decision', 1)[0]['name'] == 'Member'

        daemon.stop()
        heard.wait(f'{FRONT}/status', 'offline')
        gate.stop()
        heard.wait(f'{DOOR}/status', 'offline')
        daemon.start()
        gate.start()
        wait_online()
        heard.wait(f'{FRONT}/presence', 'ON')

        for end in bridge.kill, bridge.stop:
            end()
            heard.wait(f'{NODE}/status', 'offline')
            place(3)
            bridge.start()
            heard.wait(f'{NODE}/status', 'online')
        bridge.wait_log('rfidd is running')
        bridge.wait_log('rfid-gate is running')
        place(4)
        assert scans(heard, FRONT, 2) == ['0000000002', '0000000004']
        heard.events(f'{DOOR}/decision', 2)
        before = broker.retained()

        broker.stop()
        bridge.wait_log('No connection')
        place(5)
        bridge.wait_log('being dropped')
        with frozen(bridge.process):
            heard = broker.start().client()
        wait_online()
        until(lambda: broker.retained() == before, 'the same retained messages')
        place(6)
        assert scans(heard, FRONT, 1) == ['0000000006']


def test_scan_is_not_left_with_a_broker_that_hangs(bridge, broker, readers):
    music = f'{NODE}/reader/music'
    heard = broker.client()
    bridge.configure(Readers='music').start()
    heard.wait(f'{music}/status', 'online')
    with frozen(broker.process):
        readers.tap('music', 'hitag-s', 'AAAAAAAA')
        readers.close()
        bridge.wait_log('rfidd is not running')
        time.sleep(2)  # The scan has reached the bridge, and this makes it old.
    bridge.wait_log('being dropped')

    readers = FakeReaders(bridge.bus, 'music')
    bridge.wait_log('rfidd is running', count=2)
    with frozen(broker.process):
        for number in range(300):
            readers.tap('music', 'hitag-s', f'{number:08X}')
        bridge.wait_log('stopped answering')
    until(lambda: heard.payloads(f'{NODE}/status')[-2:] == ['offline', 'online'], 'its return')
    readers.tap('music', 'hitag-s', 'FFFFFFFF')
    assert scans(heard, music, 1) == ['FFFFFFFF']
    readers.close()
