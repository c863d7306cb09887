"""Runs every check for `./dev test`, and counts them: the build, the linters and the tests."""
import json
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

BUILD = Path('build-asan')
BUILD_OPTIONS = ['-Db_sanitize=address,undefined', '-Db_lundef=false', '-Dbuildtype=debug',
                 '-Dwerror=true']
# The tests mostly wait for simulated readers, so there can be more workers than cores.
PYTEST_WORKERS = 8
UNIT_TEST_SECONDS = 300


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
        skipped = f', {self.counts["skipped"]} skipped' if self.counts['skipped'] else ''
        print(f'{self.counts["passed"]} passed, {self.counts["failed"]} failed{skipped}')


def capture(command: list[str]) -> tuple[int, str]:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors='replace', check=False)
    return done.returncode, done.stdout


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
    for name in written_in(('.c',)):
        yield 'clang-tidy', ['clang-tidy', '--quiet', '-p', str(BUILD),
                             '--extra-arg=-Wno-unknown-warning-option', name]


def count_tap(tally: Tally, program: str, status: int, output: str) -> None:
    """Counts each case of a GLib test program, and a crash or a leak as a failure of its own."""
    cases = re.findall(r'^(ok|not ok) \d+ (\S+)(.*)', output, re.MULTILINE)
    for verdict, name, remark in cases:
        tally.add(name, 'failed' if verdict == 'not ok'
                  else 'skipped' if '# SKIP' in remark else 'passed')
    explained = any(verdict == 'not ok' for verdict, _, _ in cases)
    if not explained and (status or f'1..{len(cases)}' not in output.splitlines()):
        tally.add(f'{program}, with status {status} after {len(cases)} cases', 'failed')


def run_unit_tests(tally: Tally) -> None:
    for test in json.loads(subprocess.check_output(['meson', 'introspect', '--tests', BUILD])):
        settings = {'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
                    'G_SLICE': 'always-malloc', **test['env']}
        status, output = capture(['timeout', str(UNIT_TEST_SECONDS), 'env',
                                  *(f'{key}={value}' for key, value in settings.items()),
                                  *test['cmd']])
        failures = len(tally.failures)
        count_tap(tally, test['name'], status, output)
        print(f'unit test {test["name"]}:', output if len(tally.failures) > failures else 'ok')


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
    """The linters get the processor time that the tests leave, and each counts once."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            jobs = [(name, pool.submit(capture, ['chrt', '--idle', '0', *command]))
                    for name, command in linters()]
            run_unit_tests(tally)
            run_pytest(tally, [])
            statuses: dict[str, int] = {}
            for name, job in jobs:
                status, output = job.result()
                statuses[name] = statuses.get(name) or status
                print(output if status else '', end='')
        finally:
            pool.shutdown(cancel_futures=True)
    for name, status in statuses.items():
        print(f'{name}:', 'failed' if status else 'ok')
        tally.add_status(name, status)


def main(pytest_arguments: list[str]) -> int:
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
