# Reader drivers and chip knowledge, free of I/O.
protocol_sources = files('auto.c', 'driver-lookup.c', 'driver-table.c', 'driver.c',
  'hitag-namer.c', 'notes.c', 'pace.c', 'strays.c', 'stream.c')
subdir('diagnosis')
subdir('lf1s')
subdir('ndef')
subdir('pn532')
subdir('read-only')
subdir('rwd-qt')
subdir('tags')
subdir('tagtracer')

protocols = declare_dependency(
  link_with: static_library('protocols', protocol_sources, dependencies: common),
  dependencies: common)
