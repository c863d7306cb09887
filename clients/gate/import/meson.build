# The reading of lists, and the model of badges. These do no I/O, so tests link them as they are.
gate_import_sources = files(
  'answers.c', 'card-columns.c', 'columns.c', 'contents.c', 'decode.c', 'esp-rfid.c', 'fields.c',
  'files.c', 'flipper.c', 'gaps.c', 'guess.c', 'header.c', 'headings.c', 'import.c', 'layout.c',
  'mentions.c', 'merge.c', 'numbers.c', 'rows.c', 'sheet.c', 'survey.c', 'unused.c', 'votes.c',
  'words.c',
  'workbook/cell-format.c', 'workbook/grid.c', 'workbook/ods.c', 'workbook/workbook.c',
  'workbook/xlsx.c', 'workbook/xlsx-shared.c', 'workbook/xlsx-sheet.c', 'workbook/xml.c',
  'workbook/zip.c',
  '../csv.c', '../model/badge.c', '../model/badge-index.c', '../model/boundary.c',
  '../model/date.c', '../model/key.c', '../model/moment.c', '../model/origin.c',
  '../model/schedule.c')
