"""How soon a tap reaches a page through rfid-screen, and a subscriber through rfid-mqtt."""
import contextlib
import json
import subprocess
import time

from gate import spread
from rig import Rig, badge, megabytes
from support.bus import Bus
from support.gate import ID, PRINTED, Gate
from support.mqtt import PASSWORD, USER, Broker, MqttBridge, make_certificate
from support.programs import until
from support.screen import Screen
from support.stand_ins import FakeReaders
from table import Figure, Row, limited

SCREEN_TAPS, SCREEN_PAUSE = 400, 0.025
NODES, TAPS_A_SECOND, MQTT_TAPS = 20, 100, 2000


def closing(rig, thing):
    return rig.enter_context(contextlib.closing(thing))


def start(rig, program):
    del program.env['G_SLICE']
    rig.callback(program.stop)
    return program.start()


def time_to_page(mode):
    with Rig() as rig:
        readers, gate = closing(rig, FakeReaders(rig.bus, 'front')), Gate(rig.directory, rig.bus)
        gate.configure(front={'Mode': mode, 'Exec': None})
        gate('add', PRINTED, '--name', 'Member')
        start(rig, gate)
        events = closing(rig, start(rig, Screen(rig.directory, rig.bus)).events())
        events.next('state', fault_code='')
        for number in range(SCREEN_TAPS):
            time.sleep(SCREEN_PAUSE)
            before = time.monotonic()
            readers.place('front', 'em4100', ID)
            events.next('session-ended' if mode == 'toggle' and number % 2 else 'decided',
                        name='Member')
            yield time.monotonic() - before
            readers.lift('front', 'em4100', ID)


def screen():
    for mode in 'pulse', 'toggle':
        yield limited(f'Screen: signal to the event at a page, `{mode}`',
                      spread(time_to_page(mode)), 20, 'p99 under 20 ms')


def start_broker(rig):
    """Returns it, and the keys with which a bridge logs in over TLS."""
    here = rig.directory
    make_certificate(here, 'authority')
    make_certificate(here, 'broker', 'authority')
    (here / 'password').write_text(PASSWORD)
    subprocess.run(['mosquitto_passwd', '-b', '-c', here / 'logins', USER, PASSWORD], check=True)
    broker = closing(rig, Broker(here, tls=f'certfile {here}/broker.pem\n'
                                 f'keyfile {here}/broker.key\npassword_file {here}/logins'))
    return broker.start(), dict(Tls='yes', CaFile=here / 'authority.pem', Username=USER,
                                PasswordFile=here / 'password')


def at_steady_rate(count, send):
    """Calls `send` with each number, and returns the times at which it did."""
    first, times = time.monotonic(), []
    for number in range(count):
        time.sleep(max(0, first + number / TAPS_A_SECOND - time.monotonic()))
        times.append(time.monotonic())
        send(number)
    return times


def arrivals(subscriber, count):
    """The first `count` messages, or as many as come. It also empties the list."""
    with contextlib.suppress(AssertionError):
        until(lambda: len(subscriber.messages) >= count, 'every message', timeout=5)
    messages, subscriber.messages = subscriber.messages, []
    return messages


def mqtt():
    with Rig() as rig:
        broker, login = start_broker(rig)
        status, subscriber = broker.client('rfidd/+/reader/front/status'), broker.client(
            'rfidd/+/reader/front/scan')
        machines = []
        for number in range(NODES):
            bus = Bus(rig.directory)
            rig.callback(bus.stop)
            machines.append(closing(rig, FakeReaders(bus, 'front')))
            bridge = MqttBridge(rig.directory, bus, broker, f'node{number}')
            start(rig, bridge.configure('tls', Readers='front', **login))
            status.wait(f'rfidd/node{number}/reader/front/status', 'online')

        sent = at_steady_rate(MQTT_TAPS // 4, lambda _: status.publish(
            'rfidd/alone/reader/front/scan', 'x' * 350))
        alone = spread((each.time - then
                        for each, then in zip(arrivals(subscriber, len(sent)), sent)),
                       'The broker alone, without TLS: ')

        sent = at_steady_rate(MQTT_TAPS, lambda number: machines[number % NODES].tap(
            'front', 'em4100', badge(number)))
        messages = arrivals(subscriber, MQTT_TAPS)
        heard = {(each.topic, json.loads(each.payload)['id']): each.time for each in messages}
        times = [heard[key] - then for number, then in enumerate(sent)
                 if (key := (f'rfidd/node{number % NODES}/reader/front/scan', badge(number)))
                 in heard]
        yield Row(f'MQTT: scans from {NODES} bridges at {TAPS_A_SECOND} taps a second',
                  Figure(f'{{:,.0f}} of {MQTT_TAPS:,} arrive', len(times)), target='None lost',
                  holds=len(times) == len(messages) == MQTT_TAPS, strict=True)
        yield Row('MQTT: signal to a subscriber', spread(times), alone)
        yield Row('MQTT: memory of a bridge', Figure('{:.1f} MB', megabytes(bridge.process.pid)))
