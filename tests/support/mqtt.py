"""A mosquitto of our own on loopback, a small MQTT client, and rfid-mqtt."""
import getpass
import json
import queue
import shutil
import socket
import struct
import subprocess
import threading
import time
from collections import namedtuple

from support.bridges import Bridge
from support.programs import PATIENCE, until

MOSQUITTO = shutil.which('mosquitto') or '/usr/sbin/mosquitto'
USER, PASSWORD = 'bridge', ' pass wörd #1'

Message = namedtuple('Message', 'topic payload retained time')


def reserve_port():
    """A bound socket that does not listen. No other program gets the port, but our broker can."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(('127.0.0.1', 0))
    return holder


def make_certificate(directory, name, authority=None, days=2, address='IP:127.0.0.1'):
    """Writes NAME.pem and NAME.key. Without an authority, it is one."""
    def openssl(*args, **options):
        return subprocess.run(['openssl', *map(str, args)], cwd=directory, capture_output=True,
                              check=True, **options).stdout
    new = ['req', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout',
           f'{name}.key', '-subj', f'/CN={name}']
    if not authority:
        openssl(*new, '-x509', '-days', days, '-out', f'{name}.pem')
        return
    openssl('x509', '-req', '-CA', f'{authority}.pem', '-CAkey', f'{authority}.key', '-days', days,
            '-copy_extensions', 'copy', '-out', f'{name}.pem',
            input=openssl(*new, '-addext', f'subjectAltName={address}'))


class Broker:
    """Each keyword is a listener and its settings. `open` needs no login. `ports` has them all."""

    def __init__(self, directory, **listeners):
        self.config, self.log_file = directory / 'mosquitto.conf', directory / 'mosquitto.log'
        listeners = {'open': 'allow_anonymous true', **listeners}
        self._holders = {name: reserve_port() for name in listeners}
        self.ports = {name: each.getsockname()[1] for name, each in self._holders.items()}
        self.config.write_text(
            f'user {getpass.getuser()}\nper_listener_settings true\nset_tcp_nodelay true\n'
            + ''.join(f'listener {self.ports[name]} 127.0.0.1\n{settings}\n'
                      for name, settings in listeners.items()))
        self.process, self._clients = None, []

    def start(self):
        with self.log_file.open('w') as log:
            self.process = subprocess.Popen([MOSQUITTO, '-c', self.config], stdout=log, stderr=log)
        until(lambda: ' running' in self.log_file.read_text() or self.process.poll() is not None,
              'mosquitto')
        assert self.process.poll() is None, self.log_file.read_text()
        return self

    def stop(self):
        """It has no persistence, so the retained messages are lost."""
        if self.process:
            self.process.kill()
            self.process.wait()
        self.process = None

    def close(self):
        self.stop()
        for each in (*self._holders.values(), *self._clients):
            each.close()

    def client(self, pattern='#'):
        self._clients.append(Client(self.ports['open'], pattern))
        return self._clients[-1]

    def retained(self):
        client = self.client()
        client.sync()
        client.close()
        return {each.topic: each.payload for each in client.messages if each.retained}


def field(text):
    return struct.pack('>H', len(text.encode())) + text.encode()


class Client:
    """MQTT 3.1.1 with QoS 0. `messages` has all that it has received, with time.monotonic()."""

    def __init__(self, port, pattern):
        self.socket = socket.create_connection(('127.0.0.1', port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.messages, self._answers = [], queue.Queue()
        threading.Thread(target=self._receive, daemon=True).start()
        self._ask(0x10, field('MQTT') + b'\x04\x02\0\0' + field(''))
        self._ask(0x82, b'\0\x01' + field(pattern) + b'\0')

    def _send(self, kind, body):
        size, length = len(body), b''
        while size >= 128:
            size, length = size >> 7, length + bytes([size & 127 | 128])
        self.socket.sendall(bytes([kind]) + length + bytes([size]) + body)

    def _ask(self, kind, body):
        self._send(kind, body)
        self._answers.get(timeout=PATIENCE)

    def _receive(self):
        with self.socket.makefile('rb') as stream:
            try:
                while kind := stream.read(1):
                    size, shift, byte = 0, 0, 128
                    while byte & 128:
                        byte = stream.read(1)[0]
                        size, shift = size | (byte & 127) << shift, shift + 7
                    self._take(kind[0], stream.read(size))
            except ConnectionError:
                pass

    def _take(self, kind, body):
        if kind >> 4 != 3:
            self._answers.put(body)
            return
        end = 2 + struct.unpack('>H', body[:2])[0]
        self.messages.append(Message(body[2:end].decode(), body[end:].decode(), bool(kind & 1),
                                     time.monotonic()))

    def publish(self, topic, payload, retain=False):
        self._send(0x30 | retain, field(topic) + payload.encode())

    def sync(self):
        """Returns when all that the broker has for us so far has arrived."""
        self._ask(0xC0, b'')

    def payloads(self, topic):
        return [each.payload for each in self.messages if each.topic == topic]

    def wait(self, topic, payload):
        """Waits until that is the topic's latest payload."""
        until(lambda: self.payloads(topic)[-1:] == [payload], f'"{payload}" at {topic}')

    def events(self, topic, count):
        """Waits for at least that many, and returns all, parsed."""
        until(lambda: len(self.payloads(topic)) >= count, f'{count} messages at {topic}')
        return [json.loads(payload) for payload in self.payloads(topic)]

    def close(self):
        self.socket.close()


class MqttBridge(Bridge):
    def __init__(self, directory, bus, broker, node='hall'):
        super().__init__(directory, bus, 'mqtt', f'mqtt-{node}')
        self.broker, self.node = broker, node
        self.env.pop('CREDENTIALS_DIRECTORY', None)
        self.configure()

    def configure(self, listener='open', **keys):
        """It always names one of our broker's ports. A key that is None is left out."""
        keys = {'Host': '127.0.0.1', 'Port': self.broker.ports[listener], 'Node': self.node, **keys}
        self.config.write_text('[mqtt]\n' + ''.join(
            f'{key}={value}\n' for key, value in keys.items() if value is not None))
        return self
