"""Checks that calls go one way: between the object files of a program, and in the daemon's folders.

Usage: structure.py BUILD-DIRECTORY
"""
import graphlib
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# From the top down. A folder may use only itself and the ones after it.
DAEMON_FOLDERS = ['bus', 'registry', 'ops', 'engine', 'port', 'state', 'system']

Needs = dict[str, dict[str, str]]


def read_link_steps(build: Path) -> dict[str, tuple[str, list[str]]]:
    """For each program and library, its ninja rule and the files that go into it."""
    steps = re.findall(r'^build (\S+): (c_LINKER|STATIC_LINKER)\S* ([^\n]*)',
                       (build / 'build.ninja').read_text(), re.MULTILINE)
    return {target: (rule, inputs.split()) for target, rule, inputs in steps}


def find_programs(build: Path) -> dict[str, list[str]]:
    """The object files of each program, with those of its libraries. Tests are left out."""
    steps = read_link_steps(build)

    def objects_of(target: str) -> Iterator[str]:
        for name in steps[target][1]:
            if name.endswith('.o'):
                yield name
            elif name.endswith('.a') and name in steps:
                yield from objects_of(name)
    return {target: sorted(set(objects_of(target))) for target, (rule, _) in steps.items()
            if rule == 'c_LINKER' and not target.startswith('tests/')}


def find_needs(build: Path, objects: list[str]) -> Needs:
    """For each object file, the others that it needs, each with one function or variable."""
    listing = subprocess.check_output(['nm', '--extern-only', '--print-file-name', '--portability',
                                       *objects], cwd=build, text=True)
    symbols = re.findall(r'^(\S+): (\S+) (\S)', listing, re.MULTILINE)
    homes = {symbol: name for name, symbol, kind in symbols if kind in 'TDRB'}
    needs: Needs = defaultdict(dict)
    for name, symbol, kind in symbols:
        if kind == 'U' and symbol in homes:
            needs[name].setdefault(homes[symbol], symbol)
    return needs


def find_circles(needs: Needs) -> Iterator[str]:
    while True:
        try:
            graphlib.TopologicalSorter(needs).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            steps = list(zip(circle, circle[1:]))
            yield '\n'.join(f'  {Path(user).stem} needs {needs[user][home]} from {Path(home).stem}'
                            for user, home in steps)
            for user, home in steps:
                del needs[user][home]


def find_upward_includes(daemon: Path) -> Iterator[str]:
    for path in sorted(daemon.glob('*/**/*.[ch]')):
        folder = path.relative_to(daemon).parts[0]
        if folder not in DAEMON_FOLDERS:
            yield f'{path}: add its folder to DAEMON_FOLDERS in tools/structure.py'
            continue
        allowed = DAEMON_FOLDERS[DAEMON_FOLDERS.index(folder):]
        for header in re.findall(r'^#include "daemon/([^"]+)"', path.read_text(), re.MULTILINE):
            if header.split('/')[0] not in allowed:
                yield f'{path} includes daemon/{header}, which is in a folder above it'


def main(build: Path) -> int:
    programs = find_programs(build)
    problems = [f'These files of {program} need each other in a circle:\n{circle}'
                for program, objects in programs.items()
                for circle in find_circles(find_needs(build, objects))]
    problems += find_upward_includes(Path('daemon'))
    if not programs:
        problems.append(f'{build}/build.ninja names no program, so nothing was checked.')
    for problem in problems:
        print(problem)
    return 1 if problems else 0


if __name__ == '__main__':
    sys.exit(main(Path(sys.argv[1])))
