"""What the daemon costs while nobody presents a tag."""
import time

import pcsc
from rig import READ_ONLY, Rig, megabytes, processor_seconds, wake_ups
from table import Figure, Row, limited

SETTLING_SECONDS = 1
WAKE_UP_SECONDS = 10
COST_SECONDS = 5
COST = '{:.2%} of a core, {:.0f} wake-ups a second'
POLLED = ('lf1s', 'tagtracer', 'rwd-qt')


def start(rig, drivers):
    return rig.daemon({f'r{index}': rig.simulate(f'r{index}', driver)
                       for index, driver in enumerate(drivers)})


def wakeups():
    with Rig() as one, Rig() as other:
        pids = start(one, ()), start(other, READ_ONLY)
        peer = Figure('`pcscd` with a polled virtual reader: {:.1f} a second', pcsc.measure('idle'))
        before = list(map(wake_ups, pids))
        time.sleep(WAKE_UP_SECONDS)
        alone, listening = (wake_ups(pid) - count for pid, count in zip(pids, before))
    count = f'{{:.0f}} in {WAKE_UP_SECONDS} s'
    yield Row('Idle wake-ups, no reader', Figure(count, alone), peer, None, 'None', alone == 0)
    # A beat may fall on each end of the time.
    yield Row(f'Idle wake-ups, {len(READ_ONLY)} read-only readers', Figure(count, listening), peer,
              None, '2 a second', listening <= 2 * WAKE_UP_SECONDS + 1)


def cost(launch):
    """The share of a core, the resident megabytes and the wake-ups a second of a program."""
    with Rig() as rig:
        pid = launch(rig)
        time.sleep(SETTLING_SECONDS)
        seconds, count = processor_seconds(pid), wake_ups(pid)
        time.sleep(COST_SECONDS)
        return ((processor_seconds(pid) - seconds) / COST_SECONDS, megabytes(pid),
                (wake_ups(pid) - count) / COST_SECONDS)


def idle_rows(what, launch, baseline=Figure()):
    share, resident, rate = cost(launch)
    yield limited(f'Idle processor, {what}', Figure(COST, share, rate), 0.005, 'Under 0.5%',
                  baseline)
    yield limited(f'Idle memory, {what}', Figure('{:.2f} MB', resident), 8, 'Under 8 MB')


def idle():
    bare, _, rate = cost(lambda rig: rig.bare([rig.simulate('bare', 'lf1s')]))
    baselines = {'lf1s': Figure(f'Bare polling loop: {COST}', bare, rate)}
    for driver in POLLED:
        yield from idle_rows(f'`{driver}`', lambda rig: start(rig, [driver]),
                             baselines.get(driver, Figure()))
    yield from idle_rows('`lf1s` with 20 ms of radio time',
                         lambda rig: rig.daemon({'r0': rig.simulate('r0', 'lf1s', radio=True)}))
