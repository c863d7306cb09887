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


def idle():
    for driver in POLLED:
        with Rig() as rig:
            pid = start(rig, [driver])
            time.sleep(SETTLING_SECONDS)
            seconds, count = processor_seconds(pid), wake_ups(pid)
            time.sleep(COST_SECONDS)
            share, resident = (processor_seconds(pid) - seconds) / COST_SECONDS, megabytes(pid)
            rate = (wake_ups(pid) - count) / COST_SECONDS
        yield Row(f'Idle, one `{driver}`',
                  f'{share:.2%} of a core, {resident:.1f} MB, {rate:.0f} wake-ups a second', '',
                  'Under 0.5% and 8 MB', share < 0.005 and resident < 8)
