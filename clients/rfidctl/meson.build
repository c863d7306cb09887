verbs = [
  'list', 'watch',
]
rfidctl_sources = files(
  'bus.c', 'event.c', 'main.c', 'options.c', 'output.c', 'polkit-agent.c', 'present.c',
  'progress.c', 'snapshot.c', 'table.c')
foreach verb : verbs
  rfidctl_sources += files('verbs' / verb + '.c')
endforeach

executable('rfidctl', rfidctl_sources,
  dependencies: [common, dependency('json-glib-1.0', version: '>= 1.6')],
  install: true)
