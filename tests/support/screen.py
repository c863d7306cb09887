"""rfid-screen, and plain HTTP clients of it."""
import contextlib
import http.client
import json
import re

from support.bridges import Bridge
from support.programs import PATIENCE


class Events:
    """A connection to /events. `seen` has every event that was read."""

    def __init__(self, response):
        assert response.status == 200, response.read()
        self.response, self.seen = response, []

    def read(self):
        fields = {}
        while 'data' not in fields:
            lines = iter(self.response.readline, b'\n')
            fields = dict(line.decode().rstrip('\n').split(': ', 1) for line in lines)
        self.seen.append(json.loads(fields['data']))
        assert self.seen[-1]['event'] == fields['event']
        return self.seen[-1]

    def next(self, event, **wanted):
        """Skips to the next event of that type with those members, which have `_` for `-`."""
        wanted = {key.replace('_', '-'): value for key, value in wanted.items()}
        # The state is repeated every 5 s, so the socket's own timeout would never come.
        for _ in range(len(self.seen), len(self.seen) + 20):
            if {'event': event, **wanted}.items() <= self.read().items():
                return self.seen[-1]
        raise AssertionError(f'no {event} with {wanted} in {self.seen}')

    def close(self):
        self.response.close()


class Screen(Bridge):
    """It takes a free port, and keeps that port when it is started again."""

    def __init__(self, directory, bus):
        super().__init__(directory, bus, 'screen')
        self.port = 0

    def start(self):
        super().start('--port', self.port)
        self.url = self.running.note('Serving').split()[-1]
        self.port = int(re.search(r':(\d+)/', self.url)[1])
        self.wait_log('rfid-gate is')
        return self

    def open(self, path, method='GET', body=None, **headers):
        """A header's name has `_` for `-`."""
        connection = http.client.HTTPConnection('127.0.0.1', self.port, timeout=PATIENCE)
        connection.request(method, path, body,
                           {key.replace('_', '-'): value for key, value in headers.items()})
        return connection.getresponse()

    def status(self, path, method='GET', **headers):
        with contextlib.closing(self.open(path, method, **headers)) as response:
            return response.status

    def events(self, **headers):
        return Events(self.open('/events', **headers))
