# Manual pages, for the programs that are built.
scdoc = find_program('scdoc', native: true, required: get_option('man'))
features += {'man': scdoc.found()}

pages = ['rfid-sim.1', 'rfidd.8', 'rfidd.conf.5']
foreach name, its_pages : {
  'rfidctl': ['rfidctl.1'],
  'gate': ['rfid-gate.8', 'rfid-gate.conf.5'],
  'screen': ['rfid-screen.8'],
  'mqtt': ['rfid-mqtt.8'],
}
  pages += features[name] ? its_pages : []
endforeach

# The manual pages refer to these.
if scdoc.found()
  doc_dir = get_option('prefix') / get_option('datadir') / 'doc' / 'rfidd'
  install_subdir(meson.project_source_root() / 'docs', install_dir: doc_dir)
  meson.add_install_script('drop-source-links.sh', doc_dir / 'docs')
endif

foreach page : scdoc.found() ? pages : []
  custom_target(page,
    input: page + '.scd',
    output: page,
    command: scdoc,
    feed: true,
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1])
endforeach
