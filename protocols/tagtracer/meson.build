protocol_sources += files(
  'line.c',
  'link.c',
  'scan.c',
  'sightings.c',
  'tagtracer.c',
  'write.c')
