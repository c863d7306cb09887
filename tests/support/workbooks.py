#!/usr/bin/python3
"""Builds the test workbook. Run as a script, it has LibreOffice save that in both formats.

LibreOffice is too large for ./dev test, so its files are committed in tests/gate/workbooks/. The
tests also import the same workbook as openpyxl saves it.
"""
import datetime
import subprocess
import tempfile
from pathlib import Path

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Font

SAVED = Path(__file__).resolve().parents[1] / 'gate' / 'workbooks'
HEADER = ['Name', 'Card number', 'Valid from', 'Expiry date', 'Is barred', 'Front', 'Shop']


def add_members(sheet, with_formulas):
    sheet.append(['Members & friends <2030>'])
    sheet.merge_cells('A1:D1')
    sheet.append([])
    sheet.append(HEADER)
    day, moment = datetime.date, datetime.datetime
    for row, number_format in [
            (['Jürgen Groß', 40856634, day(2020, 1, 2), day(2030, 12, 31), False, 'x', 'x'],
             '0000000000'),
            (['Zoë  Day', '3501D5CBEE', None, moment(2031, 2, 1, 18, 30), True, 'x'], '@'),
            (['Eight digits', 1234567, None, day(2032, 3, 4), False, None, 'x'], '00000000'),
            (['Two halves', 100002, None, day(2033, 5, 6), False, 'x'], '000","00000'),
            (['Partner', 16777217, None, None, False, 'x'], '0000000000'),
            (['No card', 'none', None, None, False], 'General'),
            (['Formula', '=30788590+1' if with_formulas else 30788591, None, day(2034, 7, 8), False,
              'x'], 'General')]:
        sheet.append(row)
        sheet.cell(sheet.max_row, 2).number_format = number_format
    sheet['D4'].number_format = 'dd/mm/yyyy'
    sheet['D6'].number_format = 'mm-dd-yy'
    sheet.merge_cells('D7:D8')
    sheet['A4'].comment = Comment('lost', 'Test')
    sheet['A5'].font = Font(strike=True)


def build(with_formulas):
    """openpyxl saves a formula without its result, which only a spreadsheet can add."""
    book = openpyxl.Workbook()
    book.active.title = 'Notes'
    book.active.append(['Ask at the desk for a new card.'])
    add_members(book.create_sheet('Members'), with_formulas)
    book.create_sheet('Empty')
    return book


def build_struck():
    book = openpyxl.Workbook()
    for row in (['Name', 'Card'], ['Stays', 40856634], ['Has left', 30788590]):
        book.active.append(row)
    book.active['A3'].font = Font(strike=True)
    return book


def main():
    with tempfile.TemporaryDirectory() as directory:
        for name, book in (('members', build(with_formulas=True)), ('struck', build_struck())):
            book.save(f'{directory}/{name}.xlsx')
            for kind in ('xlsx', 'ods'):
                subprocess.run(['soffice', f'-env:UserInstallation=file://{directory}/profile',
                                '--headless', '--convert-to', kind, '--outdir',
                                SAVED, f'{directory}/{name}.xlsx'], check=True)


if __name__ == '__main__':
    main()
