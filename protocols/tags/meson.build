protocol_sources += files(
  'chip-table.c',
  'chip.c',
  'image.c',
  'verdict.c',
  'em4x50.c',
  'hitag-s.c',
  'hitag1.c',
  'hitag2.c',
  'lock-bits.c',
  'tag.c',
  'type2-models.c',
  'write-plan.c')
