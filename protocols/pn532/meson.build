protocol_sources += files(
  'field.c',
  'frame.c',
  'link.c',
  'pn532.c',
  'scan.c')
