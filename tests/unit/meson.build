# GLib test programs. None does I/O or reads a clock.
rig = declare_dependency(
  link_with: static_library('rig', 'rig.c', dependencies: protocols),
  dependencies: protocols)

foreach name : [
  'auto',
  'chips',
  'diagnosis',
  'driver-table',
  'foreign-frames',
  'hitag-facts',
  'lf1s',
  'lf1s-link',
  'lf1s-scan',
  'link',
  'ndef',
  'notation',
  'pn532',
  'pn532-opening',
  'presence',
  'queue',
  'read-only',
  'rwd-eeprom',
  'rwd-qt',
  'rwd-scan',
  'rwd-wear',
  'tagtracer',
  'tagtracer-stream',
]
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [rig, engine]),
    protocol: 'tap', suite: 'unit')
endforeach
