protocol_sources += files(
  'burst.c',
  'cause.c',
  'diagnosis.c')
