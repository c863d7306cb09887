"""Imports of .xlsx and .ods, as LibreOffice and openpyxl write them."""
import datetime
import shutil
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from support.workbooks import SAVED, build

MEMBERS = {
    '??026F6C3A': ('Jürgen Groß', '2020-01-02', '2030-12-31', ['front', 'shop'], 'active'),
    '3501D5CBEE': ('Zoë Day', None, '2031-02-01 18:30:00+01:00', ['front'], 'revoked'),
    '????12D687': ('Eight digits', None, '2032-03-04', ['shop'], 'active'),
    '????010002': ('Two halves', None, '2033-05-06', ['front'], 'active'),
    '??01000001': ('Partner', None, '2033-05-06', ['front'], 'active'),
    '??01D5CBEF': ('Formula', None, '2034-07-08', ['front'], 'active'),
}


def workbook(cli, *sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, *rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(cli.directory / 'list.xlsx')
    return 'list.xlsx'


def ods(cli, rows):
    with zipfile.ZipFile(cli.directory / 'list.ods', 'w', zipfile.ZIP_DEFLATED) as archive:
        archive.writestr('content.xml', f'<content><table name="List">{rows}</table></content>')
    return 'list.ods'


@pytest.mark.parametrize('name', ['members.xlsx', 'members.ods', 'openpyxl'])
def test_workbook_gives_the_same_badges_from_each_writer(cli, name):
    cli.configure(front={}, shop={})
    if name == 'openpyxl':
        build(with_formulas=False).save(cli.directory / name)
    else:
        shutil.copy(SAVED / name, cli.directory)
    done = cli.run('import', name)
    assert 'sheet "Members"' in done.stdout and 'no cards: "Notes"' in done.stderr
    assert {key: (' '.join(badge['name'].split()), badge['from'], badge['until'], badge['doors'],
                  badge['status']) for key, badge in cli.badges().items()} == MEMBERS


@pytest.mark.parametrize('name', ['struck.xlsx', 'struck.ods'])
def test_row_that_is_struck_through_is_refused(cli, name):
    assert 'row 3: "Has left" is struck through' in cli.fails('import', SAVED / name)


def test_dates_that_count_from_1904_are_the_same_days(cli):
    rows = ['List', ['Card', 'Until'], [40856634, datetime.date(2030, 12, 31)]]
    name = workbook(cli, rows, change=lambda book: setattr(book, 'epoch', CALENDAR_MAC_1904))
    cli('import', name)
    assert cli.badges()['??026F6C3A']['until'] == '2030-12-31'


@pytest.mark.parametrize('other', [['Lost cards', ['Card'], [30788590]], ['Barred', ['A. Name']]])
def test_second_sheet_that_may_shut_someone_out_needs_a_choice(cli, other):
    name = workbook(cli, ['Members', ['Card'], [40856634]], other)
    assert f'"Members", "{other[0]}". Name the sheet with --sheet' in cli.fails('import', name)
    cli('import', name, '--sheet', 'members')
    assert list(cli.badges()) == ['??026F6C3A']


@pytest.mark.parametrize('row, number_format, words', [
    ([40856634, '=TODAY()'], 'General', 'FORMULA WITHOUT A RESULT'),
    ([123456780, None], '0.00E+00', 'was rounded'),
    ([8000400150603060512, None], '0', 'was rounded'),
    ([111.277, None], 'General', 'as a fraction'),
    ([40856634] + [None] * 255 + ['x'], 'General', 'more than 256 columns')])
def test_cell_that_has_lost_its_value_is_refused(cli, row, number_format, words):
    name = workbook(cli, ['List', ['Card', 'Until'], row],
                    change=lambda book: setattr(book['List']['A2'], 'number_format', number_format))
    assert words in cli.fails('import', name)


CELL = '<table-cell number-columns-repeated="{}"><p>{}</p></table-cell>'
ROW = '<table-row number-rows-repeated="{}">{}</table-row>'


@pytest.mark.parametrize('rows, words', [
    (lambda: ' ' * (33 << 20), 'over 32 MiB when unpacked'),
    (lambda: ROW.format(999999, CELL.format(1, 1)), 'more than 250000 rows'),
    (lambda: ROW.format(200000, CELL.format(200, 'x' * 4000)), 'cells hold over 32 MiB'),
    (lambda: ROW.format(1, CELL.format(999999, 1)), 'more than 256 columns'),
    (lambda: '<a>' * 100000, 'damaged'),
    (lambda: '<a ' + 'b="" ' * 100000 + '/>', 'damaged')],
    ids=['size', 'rows', 'cells', 'columns', 'depth', 'attributes'])
def test_limits_hold_for_what_a_small_file_unpacks_to(cli, rows, words):
    assert words in cli.fails('import', ods(cli, rows()))


@pytest.mark.parametrize('name', ['members.xlsx', 'members.ods'])
def test_workbook_that_is_cut_off_is_refused(cli, name):
    (cli.directory / name).write_bytes((SAVED / name).read_bytes()[:-100])
    assert 'damaged or cut off' in cli.fails('import', name)
