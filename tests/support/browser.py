"""Headless Chromium, driven through the DevTools protocol on a pair of pipes."""
import base64
import json
import os
import select
import shutil
import signal
import subprocess

from support.programs import PATIENCE, until

CHROMIUM = shutil.which('chromium') or shutil.which('chromium-browser')
FLAGS = ['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync',
         '--disable-background-networking', '--disable-component-update', '--no-proxy-server',
         '--disable-dev-shm-usage', '--disable-crash-reporter', '--password-store=basic',
         '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--remote-debugging-pipe']


class Browser:
    """One tab. `errors` has the exceptions that its pages did not catch."""

    def __init__(self, directory):
        # Chromium reads commands from descriptor 3, and answers on 4. As root it has no sandbox.
        self.process = subprocess.Popen(
            ['sh', '-c', 'exec "$@" 3<&0 4>&1 </dev/null >&2', 'sh', CHROMIUM, *FLAGS,
             *['--no-sandbox'] * (os.geteuid() == 0), f'--user-data-dir={directory}/profile',
             'about:blank'],
            env={'PATH': os.environ['PATH'], 'HOME': str(directory), 'LANG': 'C.UTF-8',
                 'DBUS_SESSION_BUS_ADDRESS': f'unix:path={directory}/none',
                 'DBUS_SYSTEM_BUS_ADDRESS': f'unix:path={directory}/none'},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0,
            start_new_session=True)
        self.errors, self._buffer, self._count, self._tab = [], b'', 0, {}
        tab = self.call('Target.createTarget', url='about:blank')
        self._tab = self.call('Target.attachToTarget', flatten=True, **tab)
        self.call('Runtime.enable')
        self.resize(1280, 720)

    def _receive(self):
        while b'\0' not in self._buffer:
            assert select.select([self.process.stdout], [], [], 3 * PATIENCE)[0], 'Chromium hangs'
            more = self.process.stdout.read(1 << 16)
            assert more, 'Chromium has ended'
            self._buffer += more
        message, self._buffer = self._buffer.split(b'\0', 1)
        return json.loads(message)

    def call(self, method, **params):
        self._count += 1
        self.process.stdin.write(
            json.dumps(dict(id=self._count, method=method, params=params, **self._tab)).encode()
            + b'\0')
        while (message := self._receive()).get('id') != self._count:
            if message.get('method') == 'Runtime.exceptionThrown':
                self.errors.append(message['params'])
        assert 'result' in message, message
        return message['result']

    def resize(self, width, height):
        self.call('Emulation.setDeviceMetricsOverride', width=width, height=height,
                  deviceScaleFactor=1, mobile=False)

    def open(self, url):
        self.call('Page.navigate', url=url)
        until(lambda: self.value('[location.href, document.readyState]') == [url, 'complete'], url)

    def value(self, expression):
        outcome = self.call('Runtime.evaluate', expression=expression, returnByValue=True,
                            awaitPromise=True)
        assert 'exceptionDetails' not in outcome, outcome
        return outcome['result'].get('value')

    def text(self):
        """What a person sees."""
        return self.value('document.body.innerText')

    def wait_text(self, *parts):
        shown = ''

        def has_all():
            nonlocal shown
            shown = self.text()
            return all(part in shown for part in parts)
        try:
            until(has_all, parts)
        except AssertionError as error:
            raise AssertionError(f'{error}; the page shows {shown!r}') from None
        return shown

    def click(self, selector):
        """With the mouse, so that a hidden or covered element is not hit."""
        box = self.value(f'document.querySelector("{selector}").getBoundingClientRect().toJSON()')
        for kind in 'mousePressed', 'mouseReleased':
            self.call('Input.dispatchMouseEvent', type=kind, button='left', clickCount=1,
                      x=box['x'] + box['width'] / 2, y=box['y'] + box['height'] / 2)

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self.call('Page.captureScreenshot')['data']))

    def close(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()
