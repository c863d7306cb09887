protocol_sources += files(
  'chip.c',
  'em4x50.c',
  'hitag-s.c',
  'hitag1.c',
  'hitag2.c',
  'lock-bits.c',
  'pages.c',
  'tag.c',
  'write-plan.c')
