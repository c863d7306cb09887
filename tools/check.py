"""Runs every check for `./dev test`, and counts them: the build, the linters and the tests."""
import json
import os
import re
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

BUILD = Path('build-asan')
BUILD_OPTIONS = ['-Db_sanitize=address,undefined', '-Db_lundef=false', '-Dbuildtype=debug',
                 '-Dwerror=true']
# The tests mostly wait for simulated readers, so there can be more workers than cores.
PYTEST_WORKERS = 8
# A unit test may wait long for the processor, so a loop is caught by its use of it.
UNIT_TEST_PROCESSOR_SECONDS = 120
UNIT_TEST_SECONDS = 1800


class Tally:
    """Counts results, and keeps the names of the failures."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.failures: list[str] = []

    def add(self, name: str, outcome: str) -> None:
        self.counts[outcome] += 1
        if outcome == 'failed':
            self.failures.append(name)

    def add_status(self, name: str, status: int) -> None:
        self.add(name, 'failed' if status else 'passed')

    def report(self) -> None:
        for name in self.failures:
            print(f'FAILED: {name}')
        if self.counts['skipped']:
            print(f'{self.counts["skipped"]} skipped')
        print(f'{self.counts["passed"]} passed, {self.counts["failed"]} failed')


class Done(NamedTuple):
    status: int
    output: str
    processor_seconds: float


Job = tuple[str, Future[Done]]


def run_when_idle(command: list[str]) -> Done:
    with subprocess.Popen(['chrt', '--idle', '0', *command], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          errors='replace') as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Done(process.returncode, output, usage.ru_utime + usage.ru_stime)


def build() -> int:
    if (BUILD / 'build.ninja').exists():
        status = subprocess.call(['meson', 'configure', BUILD, *BUILD_OPTIONS])
    else:
        status = subprocess.call(['meson', 'setup', BUILD, *BUILD_OPTIONS])
    return status or subprocess.call(['ninja', '-C', BUILD])


def project_files() -> Iterator[Path]:
    for top in sorted(Path().iterdir()):
        if not re.fullmatch(r'\.git|build|build-.*|\..*_cache', top.name):
            yield from (path for path in [top, *sorted(top.rglob('*'))] if path.is_file())


def written_in(suffixes: tuple[str, ...], shebang: bytes | None = None) -> list[str]:
    return [str(path) for path in project_files() if path.suffix in suffixes
            or shebang and re.match(shebang, path.read_bytes())]


def linters() -> Iterator[tuple[str, list[str]]]:
    python = written_in(('.py',), rb'#!.*python')
    yield 'clang-format', ['clang-format', '--dry-run', '--Werror', *written_in(('.c', '.h'))]
    yield 'flake8', [sys.executable, '-m', 'flake8', '--jobs=1', *python]
    yield 'mypy', [sys.executable, '-m', 'mypy', '--ignore-missing-imports',
                   '--disallow-untyped-defs', '--scripts-are-modules',
                   f'--cache-dir={BUILD}/mypy',
                   *(name for name in python if not name.startswith('tests/'))]
    yield 'shellcheck', ['shellcheck', '--external-sources',
                         *written_in(('.sh', '.bash'), rb'#!.*sh\b')]
    yield 'eslint', ['env', 'NODE_PATH=build-node/node_modules',
                     'build-node/node_modules/.bin/eslint', '--max-warnings=0',
                     '--config=tools/node/eslint.config.cjs', *written_in(('.js', '.cjs'))]
    yield 'structure', [sys.executable, 'tools/structure.py', str(BUILD)]
    # One at a time: from the second file of a run on, the analyzer no longer knows va_start().
    for name in written_in(('.c',)):
        yield 'clang-tidy', ['clang-tidy', '--quiet', '-p', str(BUILD), name]


def count_tap(tally: Tally, program: str, status: int, output: str) -> None:
    """Counts each case of a GLib test program, and a crash or a leak as a failure of its own."""
    cases = re.findall(r'^(ok|not ok) \d+ (\S+)(.*)', output, re.MULTILINE)
    for verdict, name, remark in cases:
        tally.add(name, 'failed' if verdict == 'not ok'
                  else 'skipped' if '# SKIP' in remark else 'passed')
    explained = any(verdict == 'not ok' for verdict, _, _ in cases)
    if not explained and (status or f'1..{len(cases)}' not in output.splitlines()):
        tally.add(f'{program}, with status {status} after {len(cases)} cases', 'failed')


def unit_tests() -> Iterator[tuple[str, list[str]]]:
    for test in json.loads(subprocess.check_output(['meson', 'introspect', '--tests', BUILD])):
        settings = {'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
                    'G_SLICE': 'always-malloc', **test['env']}
        yield test['name'], ['prlimit', f'--cpu={UNIT_TEST_PROCESSOR_SECONDS}',
                             'timeout', str(UNIT_TEST_SECONDS), 'env',
                             *(f'{key}={value}' for key, value in settings.items()), *test['cmd']]


def count_unit_tests(tally: Tally, jobs: list[Job]) -> None:
    for name, job in jobs:
        done, failures = job.result(), len(tally.failures)
        count_tap(tally, name, done.status, done.output)
        print(f'unit test {name} ({done.processor_seconds:.1f} s):',
              done.output if len(tally.failures) > failures else 'ok')


def count_linters(tally: Tally, jobs: list[Job]) -> None:
    """Each counts once, however many times it ran."""
    for linter in dict(jobs):
        runs = [job.result() for name, job in jobs if name == linter]
        failed = [run for run in runs if run.status]
        for run in failed:
            print(re.sub(r'(?m)^\d+ warnings? generated\.\n', '', run.output), end='')
        print(f'{linter} ({sum(run.processor_seconds for run in runs):.1f} s):',
              'failed' if failed else 'ok')
        tally.add_status(linter, len(failed))


def run_pytest(tally: Tally, arguments: list[str]) -> None:
    report = BUILD / 'pytest.xml'
    report.unlink(missing_ok=True)
    status = subprocess.call(
        [sys.executable, '-m', 'pytest', '-c', 'tests/pytest.ini', '--ignore=tests/vm', '-q',
         f'--numprocesses={PYTEST_WORKERS}', f'--junitxml={report}', *(arguments or ['tests'])],
        env=dict(os.environ, RFIDD_BUILD=str(BUILD)))
    failures = len(tally.failures)
    for case in ElementTree.parse(report).iter('testcase') if report.exists() else ():
        marks = {child.tag for child in case}
        tally.add(f'{case.get("classname")}.{case.get("name")}',
                  'failed' if marks & {'failure', 'error'}
                  else 'skipped' if 'skipped' in marks else 'passed')
    if status and len(tally.failures) == failures:
        tally.add(f'pytest, with status {status}', 'failed')


def run_everything(tally: Tally) -> None:
    """pytest's tests run in real time, and the rest gets the processor time that they leave."""
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        try:
            units, lints = ([(name, pool.submit(run_when_idle, command)) for name, command in each]
                            for each in (unit_tests(), linters()))
            run_pytest(tally, [])
            count_unit_tests(tally, units)
            count_linters(tally, lints)
        finally:
            pool.shutdown(cancel_futures=True)


def main(pytest_arguments: list[str]) -> int:
    # A shell starts a background job with SIGINT ignored, and the tests' programs would inherit it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    tally = Tally()
    if build():
        tally.add('the build', 'failed')
    elif pytest_arguments:
        run_pytest(tally, pytest_arguments)
    else:
        run_everything(tally)
    tally.report()
    return 1 if tally.failures else 0


if __name__ == '__main__':
    sys.exit(main(sys.argv[1:]))
