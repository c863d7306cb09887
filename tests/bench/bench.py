"""`./dev bench [NAME...]`: prints the table of docs/performance.md, or the named lines of it."""
import os
import sys

import bridges
import gate
import idle
import latency
import load
import pages
import pn532
import radio
import table

# With the number of rounds. Those that run once repeat themselves, or are not noisy.
MEASUREMENTS = {
    'last-byte': (latency.last_byte, 5), 'tap': (latency.tap, 3), 'radio': (radio.radio, 3),
    'pages': (pages.pages, 1), 'pn532': (pn532.pn532, 3), 'wake-ups': (idle.wakeups, 1),
    'idle': (idle.idle, 5), 'load': (load.load, 5), 'gate': (gate.gate, 3),
    'screen': (bridges.screen, 3), 'mqtt': (bridges.mqtt, 1)}


def main(names):
    if unknown := [name for name in names if name not in MEASUREMENTS]:
        print(f'dev: bench has no line "{unknown[0]}"; it has {", ".join(MEASUREMENTS)}',
              file=sys.stderr)
        return 2
    rows = {name: [] for name in names or MEASUREMENTS}
    rounds = {name: int(os.environ.get('RFIDD_ROUNDS', MEASUREMENTS[name][1])) for name in rows}
    # The measurements take turns, so that a slow minute does not spoil all rounds of one.
    try:
        for number in range(max(rounds.values())):
            for name in (name for name in rows if number < rounds[name]):
                print(f'dev: {name}, round {number + 1} of {rounds[name]}', file=sys.stderr)
                rows[name].extend(MEASUREMENTS[name][0]())
    finally:
        print(table.render(row for each in rows.values() for row in each))
    return 0


if __name__ == '__main__':
    sys.exit(main(sys.argv[1:]))
