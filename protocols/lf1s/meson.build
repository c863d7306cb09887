protocol_sources += files(
  'lf1s.c',
  'link.c',
  'scan.c',
  'turns.c')
