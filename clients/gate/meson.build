# rfid-gate: its library of badges and imports, the program, and what installs it as a service.
libarchive = dependency('libarchive')
gate_needs = [cli, libarchive, dependency('sqlite3', version: '>= 3.33'),
  dependency('libsystemd'), door_interface]

subdir('import')
gate_parts = declare_dependency(include_directories: include_directories('.'),
  dependencies: [cli, libarchive])

gate_sources = gate_import_sources + files(
  'config.c', 'config-keys.c', 'config-values.c', 'door-config.c', 'main.c', 'options.c', 'site.c',
  'model/decision.c',
  'store/audit.c', 'store/badges.c', 'store/changes.c', 'store/database.c', 'store/entry.c',
  'store/journal.c', 'store/other-notation.c', 'store/cause.c', 'store/sessions.c', 'store/sources.c',
  'store/state.c',
  'verbs/badge-words.c', 'verbs/list-job.c')
subdir('service')
foreach verb : ['accept-clock', 'add', 'check', 'delete', 'doors', 'edit', 'export', 'import',
                'list', 'lock', 'log', 'open', 'release', 'revoke', 'run', 'sync']
  gate_sources += files('verbs' / verb + '.c')
endforeach

rfid_gate = executable('rfid-gate', gate_sources,
  c_args: ['-DSYSCONFDIR="@0@"'.format(get_option('prefix') / get_option('sysconfdir')),
           '-DLOCALSTATEDIR="@0@"'.format(get_option('prefix') / get_option('localstatedir'))],
  dependencies: gate_needs,
  install: true)

subdir('system')
