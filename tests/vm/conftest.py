"""A fresh guest for each file of tests, and simulated readers on this side of its USB adapters."""
import contextlib
import os
import shutil
from pathlib import Path

import pytest

from support.machine import Machine
from support.programs import ROOT
from support.scene import Simulators

USERS = '''
useradd --create-home --groups sudo admin; echo admin:swordfish | chpasswd
useradd --create-home outsider
useradd --system badge-printer'''


@pytest.fixture(scope='module')
def payload(tmp_path_factory):
    """The directory that the guest finds at /mnt."""
    if 'RFIDD_VM_IMAGE' not in os.environ:
        pytest.skip('needs the guest and the package that "./dev test-vm" makes')
    directory = tmp_path_factory.mktemp('payload')
    shutil.copytree(ROOT / 'build-deb', directory / 'build-deb')
    return directory


@pytest.fixture(scope='module')
def machine(tmp_path_factory, payload, request):
    directory = tmp_path_factory.mktemp('guest')
    image, hardware = Path(os.environ['RFIDD_VM_IMAGE']), getattr(request.module, 'HARDWARE', None)
    with contextlib.closing(Machine(directory, image, payload, hardware)) as new:
        new.run(USERS)
        # They are of no use without a network, and apt takes long to read them.
        new.run('rm -f /var/lib/apt/lists/*_*')
        yield new


@pytest.fixture
def guest(machine):
    """The machine, with the log of a test that fails."""
    since = machine.run('date +%s')
    yield machine
    machine.run('journalctl --sync')
    print(machine.run(f'journalctl --since=@{since} --lines=150 --output=short-precise'))


@pytest.fixture(scope='module')
def sims(tmp_path_factory):
    """By the names that they get in the guest."""
    with contextlib.ExitStack() as stack:
        simulate = Simulators(tmp_path_factory.mktemp('readers'), stack)
        # QEMU does not pass hardware flow control on, so the simulator plays that part.
        yield {'front': simulate('front', 'lf1s'), 'desk': simulate('desk', 'tagtracer'),
               'gate': simulate('gate', 'rwd-qt', settings={'flow-control': 'on'}),
               'spare': simulate('spare', 'lf1s')}
