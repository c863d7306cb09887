"""How soon a tap is reported when each exchange with a tag takes a real reader's radio time."""
import random
import statistics
import time

from latency import READERS, start_both, take_turns
from rig import Listener, Rig, badge
from table import Figure, Row, compared

LF1S_MS = 60
LF1S_TAPS = 120
RWD_QT_MS = 100
HITAG_TAPS = 12
LONGEST_PAUSE = 0.25


def simulate(rig, name, driver, radio_ms):
    sim = rig.simulate(name, driver)
    sim.set('tag-ms', radio_ms)
    return sim


def hold(listener, sim, tag_type, number, seconds):
    """Returns the time from the tap to its signal, or None if the tag was not reported."""
    uid = f'21{number:06X}'
    time.sleep(random.uniform(0, LONGEST_PAUSE))
    placed = time.monotonic()
    sim.place(tag_type, uid)
    time.sleep(seconds)
    sim.remove()
    try:
        listener.time_of('TagRemoved', uid)
    except AssertionError:
        return None
    return listener.time_of('TagDetected', uid) - placed


def tap_card(listener, sim, number):
    sim.place('em4100', badge(number))
    listener.time_of('TagDetected', badge(number))
    sim.remove()
    listener.time_of('TagRemoved', badge(number))


def usual_card():
    with Rig() as rig:
        sims = [simulate(rig, f'r{index}', 'lf1s', LF1S_MS) for index in range(2 * READERS)]
        start_both(rig, sims)
        samples = [], []
        for index, _, placed, heard in take_turns(rig, sims, LF1S_TAPS, LONGEST_PAUSE):
            samples[index % 2].append(1000 * (heard - placed))
    ours, bare = map(statistics.mean, samples)
    return compared(f'EM4100 placed to signal, `lf1s` with {LF1S_MS} ms of radio time', '{:.0f} ms',
                    ours, 'Bare loop with equal turns', bare, 0.78)


def hitag_row(what, times):
    seen = [1000 * each for each in times if each]
    measured = Figure(f'{{:.0f}} ms, longest {{:.0f}} ms; {{:.0f}} of {len(times)} seen',
                      statistics.mean(seen or [0]), max(seen, default=0), len(seen))
    return Row(what, measured, target='All seen', holds=len(seen) == len(times), strict=True)


def rare_hitag():
    """Each Hitag comes to a reader that has seen only EM4100 cards."""
    with Rig() as rig:
        sims = {f'r{index}': simulate(rig, f'r{index}', 'lf1s', LF1S_MS)
                for index in range(HITAG_TAPS)}
        rig.daemon(sims, RemovalMs=50)
        listener, times = Listener(rig), []
        for number, sim in enumerate(sims.values()):
            for card in range(2):
                tap_card(listener, sim, 2 * number + card)
            times.append(hold(listener, sim, ('hitag-s', 'hitag1')[number % 2], number, 1))
    return hitag_row('Hitag placed to signal on that `lf1s`, held for 1 s', times)


def rwd_qt(tag_type):
    with Rig() as rig:
        sim = simulate(rig, 'bench', 'rwd-qt', RWD_QT_MS)
        rig.daemon({'bench': sim}, RemovalMs=50)
        listener = Listener(rig)
        times = [hold(listener, sim, tag_type, number, 1) for number in range(HITAG_TAPS)]
    return hitag_row(f'`{tag_type}` placed to signal, `rwd-qt` with {RWD_QT_MS} ms of radio time',
                     times)


def radio():
    yield usual_card()
    yield rare_hitag()
    yield from map(rwd_qt, ('hitag-s', 'hitag1'))
