verbs = [
  'add', 'allow-list', 'beep', 'disable', 'doctor', 'dump', 'enable', 'factory-reset', 'forget',
  'halt', 'id', 'info', 'led', 'list', 'lock', 'ndef', 'password', 'ports', 'read', 'record', 'reset',
  'restore', 'settings', 'show', 'types', 'udev-rule', 'unlock', 'wait', 'watch', 'write',
]
rfidctl_sources = files(
  'format/allowed.c', 'bus/bus.c', 'bus/change.c', 'format/event.c', 'main.c', 'bus/operation.c', 'options.c',
  'format/pages.c', 'bus/polkit-agent.c', 'format/present.c', 'terminal/progress.c', 'terminal/prompt.c', 'terminal/secret.c', 'bus/snapshot.c',
  'bus/target.c', 'exec.c',
  'doctor/access.c', 'doctor/adapters.c', 'doctor/cures.c', 'doctor/machine.c',
  'doctor/readers.c', 'doctor/report.c',
  'image/file.c', 'image/image.c', 'image/map.c', 'image/native.c', 'image/plan.c',
  'image/flipper.c', 'image/mfd.c', 'image/type2.c', 'format/records.c',
  'image/proxmark.c')
foreach verb : verbs
  rfidctl_sources += files('verbs' / verb + '.c')
endforeach

rfidctl = executable('rfidctl', rfidctl_sources,
  dependencies: [cli, dependency('libudev')],
  install: true)

install_data('completion.bash', rename: 'rfidctl',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
