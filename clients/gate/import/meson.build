# The reading of lists, and the model of badges. These do no I/O, so tests link them as they are.
gate_import_sources = files(
  'columns.c', 'decode.c', 'esp-rfid.c', 'flipper.c', 'guess.c', 'import.c', 'numbers.c',
  'roles.c', 'rows.c', 'sheet.c', 'votes.c',
  '../csv.c', '../model/badge.c', '../model/badge-index.c', '../model/date.c', '../model/key.c',
  '../model/moment.c', '../model/schedule.c')
