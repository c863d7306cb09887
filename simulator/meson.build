# Simulated readers and tags. It shares no code with the rest, so that one misreading of a manual
# cannot pass on both sides.
simulation = declare_dependency(
  link_with: static_library('simulation',
    'chip.c',
    'faults.c',
    'lf1s/lf1s.c',
    'read-only/read-only.c',
    'reader.c',
    'rwd-qt/eeprom.c',
    'rwd-qt/rwd-qt.c',
    'settings.c',
    'simulation.c',
    'tag.c',
    'tagtracer/tagtracer.c',
    'text.c',
    'triggers.c',
    'wire.c',
    'environment.c',
    dependencies: [glib, gio]),
  dependencies: [glib, gio])

rfid_sim = executable('rfid-sim',
  'control.c',
  'control-faults.c',
  'control-tags.c',
  'loop.c',
  'main.c',
  'pty.c',
  dependencies: simulation,
  install: true)
