# The daemon's engine against the simulator's readers, on a virtual clock.
test('virtual',
  executable('test-virtual',
    'cable.c', 'clients.c', 'field.c', 'job.c', 'machine.c', 'trial.c', 'test-virtual.c',
    dependencies: [engine, simulation]),
  protocol: 'tap', suite: 'virtual', timeout: 300)
