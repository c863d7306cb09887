protocol_sources += files(
  '7941e.c',
  'em18.c',
  'id12.c',
  'ironlogic.c',
  'parallax.c',
  'rdm630.c',
  'read-only.c',
  'rf125.c',
  'scanner.c',
  'text.c',
  'wl134.c')
