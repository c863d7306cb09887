protocol_sources += files(
  'line.c',
  'link.c',
  'tagtracer.c')
