"""The benchmark's table. Each measurement gives a row for each round, and the rounds are merged."""
import collections
import re
import statistics

HEADINGS = 'What', 'rfidd', 'Baseline', 'Ratio', 'Target', 'Holds'


class Figure:
    """A text with numbers in it, as for `str.format`."""

    def __init__(self, template='', *numbers):
        self.template, self.numbers = template, numbers


# The target is for the ratio if there is one, and otherwise for the first number of `measured`.
# A row holds if most rounds do, which is when the median does. A `strict` one needs every round.
Row = collections.namedtuple('Row', 'what measured baseline ratio target holds strict',
                             defaults=(Figure(), None, '', None, False))


def compared(what, unit, ours, name, theirs, most=None):
    """A row for a figure that may be at most `most` times another. `unit` is a template."""
    return Row(what, Figure(unit, ours), Figure(f'{name}: {unit}', theirs), ours / theirs,
               f'At most {most:.3g}' if most else '', ours <= most * theirs if most else None)


def limited(what, measured, limit, target, baseline=Figure()):
    """A row whose first number must be under a limit."""
    return Row(what, measured, baseline, None, target, measured.numbers[0] < limit)


def merge(figures, with_range):
    columns = list(zip(*(figure.numbers for figure in figures)))
    template = figures[0].template
    if with_range and columns:
        field, unit = re.search(r'({.*?})( ms| s| MB|)', template).groups()
        least, most = field.format(min(columns[0])), field.format(max(columns[0]))
        if least != most:
            template = template.replace(field + unit, f'{field}{unit} ({least} to {most})', 1)
    return template.format(*map(statistics.median, columns))


def verdict(rounds):
    """Whether the row holds, or None if it has no target."""
    if rounds[0].holds is None:
        return None
    held = sum(row.holds for row in rounds)
    return held == len(rounds) if rounds[0].strict else 2 * held > len(rounds)


def cells(rounds):
    first = rounds[0]
    has_ratio = first.ratio is not None
    count = f'{sum(bool(row.holds) for row in rounds)} of {len(rounds)}'
    return (first.what, merge([row.measured for row in rounds], not has_ratio),
            merge([row.baseline for row in rounds], False),
            merge([Figure('{:.2f}', row.ratio) for row in rounds], True) if has_ratio else '',
            first.target, {True: f'yes, {count}', False: f'**no**, {count}', None: ''}[
                verdict(rounds)])


def render(rows):
    """The table in Markdown. Rows with the same `what` are rounds of one line."""
    lines = collections.defaultdict(list)
    for row in rows:
        lines[row.what].append(row)
    table = [HEADINGS, '-' * len(HEADINGS), *map(cells, lines.values())]
    verdicts = [each for each in map(verdict, lines.values()) if each is not None]
    return (''.join(f'| {" | ".join(line)} |\n' for line in table)
            + f'\n{sum(verdicts)} of {len(verdicts)} targets hold.')
