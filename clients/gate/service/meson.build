# The running gate.
gate_sources += files(
  'action-program.c', 'action-unit.c', 'control.c', 'databases.c', 'door.c', 'gate.c', 'gpio.c',
  'maintenance.c', 'opening.c', 'status.c', 'taps.c')
