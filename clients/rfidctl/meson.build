verbs = [
  'add', 'allow-list', 'beep', 'disable', 'doctor', 'dump', 'enable', 'factory-reset', 'forget',
  'halt', 'id', 'info', 'led', 'list', 'lock', 'password', 'ports', 'read', 'reset', 'restore',
  'settings', 'show', 'types', 'udev-rule', 'unlock', 'wait', 'watch', 'write',
]
rfidctl_sources = files(
  'allowed.c', 'bus.c', 'change.c', 'event.c', 'main.c', 'operation.c', 'options.c',
  'pages.c', 'polkit-agent.c', 'present.c', 'progress.c', 'prompt.c', 'secret.c', 'snapshot.c',
  'target.c',
  'doctor/access.c', 'doctor/adapters.c', 'doctor/machine.c', 'doctor/readers.c',
  'doctor/report.c',
  'image/file.c', 'image/image.c', 'image/map.c', 'image/native.c', 'image/plan.c',
  'image/proxmark.c')
foreach verb : verbs
  rfidctl_sources += files('verbs' / verb + '.c')
endforeach

rfidctl = executable('rfidctl', rfidctl_sources,
  dependencies: [cli, dependency('libudev')],
  install: true)

install_data('completion.bash', rename: 'rfidctl',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
