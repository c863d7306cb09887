"""./dev as a newcomer uses it."""
import contextlib
import http.client
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from support.programs import BUILD, PATIENCE, ROOT, until
from support.screen import Events


class Dev:
    """A run of ./dev in a process group of its own, as in a terminal."""

    def __init__(self, directory, *args):
        self.file = directory / 'dev.out'
        self.mark = f'RFIDD_TEST_RUN={directory}'
        with self.file.open('w') as file:
            self.process = subprocess.Popen(
                ['env', self.mark, f'RFIDD_BUILD={BUILD}', ROOT / 'dev', *args], cwd=directory,
                stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True)

    @property
    def output(self):
        return self.file.read_text()

    def wait_for(self, text):
        until(lambda: text in self.output or self.process.poll() is not None, text, 3 * PATIENCE)
        assert text in self.output

    def processes(self):
        """Those that this run started, known by the mark in their environment."""
        found = []
        for environment in Path('/proc').glob('[0-9]*/environ'):
            with contextlib.suppress(OSError):
                if self.mark.encode() in environment.read_bytes().split(b'\0'):
                    found.append(int(environment.parent.name))
        return found

    def assert_ends_cleanly(self):
        assert self.process.wait(3 * PATIENCE) == 0
        assert self.processes() == []

    def interrupt(self):
        bus = Path(re.search('unix:path=(.*)', self.output)[1])
        os.killpg(self.process.pid, signal.SIGINT)
        self.assert_ends_cleanly()
        assert not bus.parent.exists()


@pytest.fixture
def dev(tmp_path):
    runs = []

    def start(*args):
        runs.append(Dev(tmp_path, *args))
        return runs[-1]
    yield start
    for run in runs:
        print(run.output)
        for pid in run.processes():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


def test_demo_shows_four_readers_and_a_replug_and_ends_by_itself(dev):
    demo = dev('demo')
    demo.assert_ends_cleanly()
    for driver in 'lf1s', 'tagtracer', 'rwd-qt', 'pn532':
        assert driver in demo.output
    assert '\nuri: https://example.org' in demo.output
    assert re.search('front.*01026F6C3A(?s:.*)desk.*1A2B3C4D(?s:.*)gate.*04A1B2C3(?s:.*)'
                     r'\n[^#].*front.*(gone|unplugged)(?s:.*)front.*3501D5CBEE', demo.output)


def test_kept_demo_prints_lines_that_work(dev):
    demo = dev('demo', '--keep')
    demo.wait_for('echo remove')
    lines = demo.output[demo.output.index('export '):].split('\n\n')[0]
    shown = subprocess.run(['sh', '-ec', lines], capture_output=True, text=True, timeout=PATIENCE)
    assert shown.returncode == 0, shown.stderr
    assert '"hitag-s" "311E4572"' in shown.stdout and '\nay 8 ' in shown.stdout
    demo.interrupt()


def test_kiosk_demo_serves_a_page_and_greets_the_key_holder(dev):
    demo = dev('demo', 'kiosk')
    demo.wait_for('in a browser')
    port = re.search(r'http://127.0.0.1:(\d+)/', demo.output)[1]
    connection = http.client.HTTPConnection('127.0.0.1', port, timeout=PATIENCE)
    connection.request('GET', '/events')
    Events(connection.getresponse()).next('state', in_session=True, holder='Key holder')
    os.killpg(demo.process.pid, signal.SIGINT)
    demo.assert_ends_cleanly()


def test_run_shows_the_tag_on_a_port(dev, simulate):
    simulate('reader', 'lf1s').place('em4100', '01026F6C3A')
    run = dev('run', 'reader.tty')
    run.wait_for('0040856634')
    run.interrupt()


@pytest.mark.parametrize('args', ['', 'bulid', 'run', 'demo --kep', 'deb now',
                                  'test-debian vax'])
def test_wrong_usage_is_explained(dev, args):
    run = dev(*args.split())
    assert run.process.wait(PATIENCE) == 2
    assert run.output.startswith('dev: ') and 'Usage:' in run.output


@pytest.mark.parametrize('status, output, summary', [
    (0, '1..2\nok 1 /a\nok 2 /b # SKIP no root\n', '1 skipped\n1 passed, 0 failed'),
    (1, '1..2\nok 1 /a\nnot ok 2 /b\n', '1 passed, 1 failed'),
    (134, '1..2\nok 1 /a\nBail out!\n', '1 passed, 1 failed'),
    (0, '1..2\nok 1 /a\n', '1 passed, 1 failed'),
    (23, '1..1\nok 1 /a\nLeakSanitizer: detected memory leaks\n', '1 passed, 1 failed')],
    ids=['skip', 'failure', 'crash', 'early exit', 'leak'])
def test_every_way_for_a_unit_test_to_fail_is_counted(status, output, summary):
    script = (f'import check; tally = check.Tally(); '
              f'check.count_tap(tally, "unit", {status}, {output!r}); tally.report()')
    shown = subprocess.check_output([sys.executable, '-c', script], cwd=ROOT / 'tools', text=True)
    assert f'\n{shown}'.endswith(f'\n{summary}\n')
