# What rfidctl and rfid-gate share: verbs, options, output, and reaching the daemon.
cli_needs = [common, dependency('json-glib-1.0', version: '>= 1.6')]
cli = declare_dependency(
  link_with: static_library('cli',
    'child.c', 'flags.c', 'output.c', 'program.c', 'reach.c', 'table.c',
    dependencies: cli_needs),
  include_directories: include_directories('.'),
  dependencies: cli_needs)
