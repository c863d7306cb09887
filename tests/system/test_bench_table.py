"""The benchmark's table shows a missed target as missed."""
from bench.table import Figure, Row, compared, limited, render


def lines(rows):
    return render(rows).splitlines()[2:]


def test_rounds_give_the_median_and_the_range_and_the_median_decides():
    rows = [compared(what, '{:.1f} ms', ours, 'Bare', 2, 1.5)
            for what, samples in {'fast': (2, 4, 2.8), 'slow': (2, 4, 3.2)}.items()
            for ours in samples]
    assert lines(rows) == [
        '| fast | 2.8 ms | Bare: 2.0 ms | 1.40 (1.00 to 2.00) | At most 1.5 | yes, 2 of 3 |',
        '| slow | 3.2 ms | Bare: 2.0 ms | 1.60 (1.00 to 2.00) | At most 1.5 | **no**, 1 of 3 |',
        '', '1 of 2 targets hold.']


def test_figure_without_a_ratio_has_the_range_itself():
    rows = [limited('size', Figure('{:.0f} MB, {:.0f} files', size, 3), 8, 'Under 8 MB')
            for size in (7, 9, 8)]
    assert lines(rows)[0] == '| size | 8 MB (7 to 9), 3 files |  |  | Under 8 MB | **no**, 1 of 3 |'


def test_one_loss_fails_a_strict_row_and_a_row_without_a_target_is_not_counted():
    rows = [Row('lost', Figure('{:.0f}', lost), holds=not lost, strict=True) for lost in (0, 1, 0)]
    shown = lines([*rows, Row('memory', Figure('{:.0f} MB', 5))])
    assert '**no**, 2 of 3' in shown[0] and shown[-1] == '0 of 1 targets hold.'
