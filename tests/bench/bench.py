"""`./dev bench [NAME...]`: prints the table of docs/performance.md, or the named lines of it."""
import sys

import bridges
import gate
import idle
import latency
import load
import pages
import pn532
import radio

MEASUREMENTS = {'last-byte': latency.last_byte, 'tap': latency.tap, 'pages': pages.pages,
                'wake-ups': idle.wakeups, 'idle': idle.idle, 'load': load.load,
                'radio': radio.radio, 'pn532': pn532.pn532,
                'gate': gate.gate, 'screen': bridges.screen, 'mqtt': bridges.mqtt}


def print_row(*cells):
    print('|', ' | '.join(cells), '|', flush=True)


def main(names):
    if unknown := [name for name in names if name not in MEASUREMENTS]:
        print(f'dev: bench has no line "{unknown[0]}"; it has {", ".join(MEASUREMENTS)}',
              file=sys.stderr)
        return 2
    print_row('What', 'rfidd', 'Baseline', 'Target', 'Holds')
    print_row(*'-----')
    verdicts = []
    for name in names or MEASUREMENTS:
        for row in MEASUREMENTS[name]():
            print_row(*row[:-1], 'yes' if row.holds else '**no**')
            verdicts.append(row.holds)
    print(f'\n{sum(verdicts)} of {len(verdicts)} lines hold. Simulated, without radio time.')
    return 0


if __name__ == '__main__':
    sys.exit(main(sys.argv[1:]))
