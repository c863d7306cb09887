# Manual pages.
scdoc = find_program('scdoc', native: true)

foreach page : ['rfid-sim.1', 'rfidctl.1', 'rfidd.8', 'rfidd.conf.5', 'rfid-gate.8',
                'rfid-gate.conf.5']
  custom_target(page,
    input: page + '.scd',
    output: page,
    command: scdoc,
    feed: true,
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1])
endforeach
