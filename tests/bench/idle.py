"""What the daemon costs while nobody presents a tag."""
import time

import pcsc
from rig import READ_ONLY, Rig, Row, megabytes, processor_seconds, wake_ups

SETTLING_SECONDS = 1
WAKE_UP_SECONDS = 10
COST_SECONDS = 5
POLLED = ('lf1s', 'tagtracer', 'rwd-qt')


def start(rig, drivers):
    return rig.daemon({f'r{index}': rig.simulate(f'r{index}', driver)
                       for index, driver in enumerate(drivers)})


def wakeups():
    with Rig() as one, Rig() as other:
        pids = start(one, ()), start(other, READ_ONLY)
        peer = f'`pcscd`: {pcsc.measure("idle"):.1f} a second'
        before = list(map(wake_ups, pids))
        time.sleep(WAKE_UP_SECONDS)
        alone, listening = (wake_ups(pid) - count for pid, count in zip(pids, before))
    yield Row('Idle wake-ups, no reader', f'{alone} in {WAKE_UP_SECONDS} s', peer, 'None',
              alone == 0)
    # A beat may fall on each end of the time.
    yield Row(f'Idle wake-ups, {len(READ_ONLY)} read-only readers',
              f'{listening} in {WAKE_UP_SECONDS} s', peer, '2 a second',
              listening <= 2 * WAKE_UP_SECONDS + 1)


def cost(launch):
    """The share of a core, the resident megabytes and the wake-ups a second of a program."""
    with Rig() as rig:
        pid = launch(rig)
        time.sleep(SETTLING_SECONDS)
        seconds, count = processor_seconds(pid), wake_ups(pid)
        time.sleep(COST_SECONDS)
        return ((processor_seconds(pid) - seconds) / COST_SECONDS, megabytes(pid),
                (wake_ups(pid) - count) / COST_SECONDS)


def idle_row(what, launch, baseline=''):
    share, resident, rate = cost(launch)
    return Row(what, f'{share:.2%} of a core, {resident:.1f} MB, {rate:.0f} wake-ups a second',
               baseline, 'Under 0.5% and 8 MB', share < 0.005 and resident < 8)


def idle():
    bare, _, rate = cost(lambda rig: rig.bare([rig.simulate('bare', 'lf1s')]))
    baselines = {'lf1s': f'Bare polling loop: {bare:.2%}, {rate:.0f} wake-ups a second'}
    for driver in POLLED:
        yield idle_row(f'Idle, one `{driver}`', lambda rig: start(rig, [driver]),
                       baselines.get(driver, ''))
    yield idle_row('Idle, one `lf1s` with 20 ms of radio time',
                   lambda rig: rig.daemon({'r0': rig.simulate('r0', 'lf1s', radio=True)}))
