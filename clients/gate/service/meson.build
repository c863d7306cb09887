# The running gate.
gate_sources += files(
  'action-program.c', 'action-queue.c', 'action-unit.c', 'clock.c', 'clock-report.c', 'contact.c',
  'control.c', 'databases.c', 'door.c', 'door-actions.c', 'door-object.c', 'door-tap.c',
  'exit-button.c', 'gate.c', 'gate-bus.c', 'gpio.c', 'gpio-lookup.c', 'input-line.c', 'lock.c',
  'maintenance.c', 'outcome.c', 'output-line.c', 'readers.c', 'recovery.c', 'recovery-file.c',
  'scheduled-unlock.c', 'session.c', 'slowdown.c', 'status.c', 'sync-status.c', 'taps.c')
