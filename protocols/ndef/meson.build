protocol_sources += files(
  'area.c',
  'decode.c',
  'encode.c',
  'well-known.c')
