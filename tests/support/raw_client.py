"""A client on a bare socket, which can send faster than a library does and need never read."""
import os
import select
import socket
import struct

from gi.repository import Gio, GLib

from support.programs import PATIENCE

SERIAL = slice(8, 12)


def message(path, interface, method, body=None, destination='org.rfidd', wants_reply=True):
    call = Gio.DBusMessage.new_method_call(destination, path, interface, method)
    call.set_byte_order(Gio.DBusMessageByteOrder.LITTLE_ENDIAN)
    call.set_serial(1)
    if body:
        call.set_body(body)
    if not wants_reply:
        call.set_flags(Gio.DBusMessageFlags.NO_REPLY_EXPECTED)
    return call.to_blob(Gio.DBusCapabilityFlags.NONE)


def to_bus(method, body=None):
    name = 'org.freedesktop.DBus'
    return message('/org/freedesktop/DBus', name, method, body, name)


class RawClient:
    """It asks for every signal, and makes nothing of what it is sent."""

    def __init__(self, bus):
        place = dict(pair.split('=') for pair in bus.address.removeprefix('unix:').split(','))
        self.sent = 0
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(PATIENCE)
        self.socket.connect(place.get('path') or '\0' + place['abstract'])
        self.socket.sendall(f'\0AUTH EXTERNAL {str(os.geteuid()).encode().hex()}\r\n'.encode())
        assert self.socket.recv(100).startswith(b'OK ')
        self.socket.sendall(b'BEGIN\r\n')
        self.send([to_bus('Hello'), to_bus('AddMatch', GLib.Variant('(s)', ("type='signal'",)))])

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def send(self, messages):
        data = bytearray()
        for each in messages:
            self.sent += 1
            data += each[:SERIAL.start] + struct.pack('<I', self.sent) + each[SERIAL.stop:]
        self.socket.sendall(data)

    def receive_until(self, *markers):
        data = b''
        while not any(marker in data for marker in markers):
            more = self.socket.recv(1 << 20)
            assert more, 'the bus has hung up'
            data += more
        return data

    def flood(self, messages):
        """Sends, and throws away what has come, so that the bus does not hold the next back."""
        self.send(messages)
        while select.select([self.socket], [], [], 0)[0]:
            assert self.socket.recv(1 << 20), 'the bus has hung up'
