protocol_sources += files(
  'eeprom.c',
  'link.c',
  'rwd-qt.c',
  'scan.c')
