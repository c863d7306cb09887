# What makes rfid-gate a service: its unit, user, bus policy and udev rule, and the examples.
configure_file(input: 'rfid-gate.service.in', output: 'rfid-gate.service',
  configuration: {'program': get_option('prefix') / get_option('bindir') / 'rfid-gate',
                  'config': get_option('prefix') / get_option('sysconfdir') / 'rfidd' / 'gate.conf'},
  install_dir: get_option('systemd_unit_dir'))
install_data('sysusers.conf', rename: 'rfid-gate.conf', install_dir: 'lib/sysusers.d')
install_data('10-rfid-gate.rules', install_dir: 'lib/udev/rules.d')
install_data('org.rfidd.Gate.conf', install_dir: get_option('bus_policy_dir'))
install_data('gate.conf', 'members.csv',
  'rfid-gate-sync.path', 'rfid-gate-sync.service', 'rfid-gate-sync.timer',
  'unlock.service', '50-rfid-gate-unit.rules',
  'kiosk-browser.service', 'kiosk-session.service',
  install_dir: get_option('datadir') / 'doc' / 'rfid-gate' / 'examples')
