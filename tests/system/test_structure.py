"""The check that calls go one way, on a small project that breaks the rule."""
import subprocess
import sys

import pytest

from support.programs import ROOT


@pytest.fixture
def project(tmp_path):
    """Returns a function that compiles files, each of which calls another, and checks them."""
    def check(**calls):
        for name, callee in calls.items():
            (tmp_path / f'{name}.c').write_text(
                f'void {callee}(void); void {name}(void) {{ {callee}(); }}')
            subprocess.run(['cc', '-c', f'{name}.c'], cwd=tmp_path, check=True)
        objects = ' '.join(f'{name}.o' for name in calls)
        (tmp_path / 'build.ninja').write_text(f'build program: c_LINKER {objects}\n')
        return subprocess.run([sys.executable, ROOT / 'tools/structure.py', '.'], cwd=tmp_path,
                              capture_output=True, text=True)
    return check


def test_calls_that_go_one_way_pass(project):
    assert project(top='middle', middle='bottom', bottom='abort').returncode == 0


def test_circle_of_three_files_is_named(project):
    result = project(top='middle', middle='bottom', bottom='top')
    assert result.returncode == 1 and 'bottom needs top from top' in result.stdout


def test_folder_of_the_daemon_may_not_include_one_above_it(project, tmp_path):
    (tmp_path / 'daemon/engine').mkdir(parents=True)
    (tmp_path / 'daemon/engine/line.c').write_text('#include "daemon/bus/bus.h"\n')
    result = project(top='abort')
    assert result.returncode == 1 and 'in a folder above it' in result.stdout
