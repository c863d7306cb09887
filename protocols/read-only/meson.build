protocol_sources += files(
  '7941e.c',
  'id12.c',
  'parallax.c',
  'rdm630.c',
  'read-only.c')
