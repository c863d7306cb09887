protocol_sources += files(
  'eeprom.c',
  'link.c',
  'notes.c',
  'rwd-qt.c',
  'scan.c',
  'write.c')
