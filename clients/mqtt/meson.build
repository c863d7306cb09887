# rfid-mqtt, and what installs it as a service.
mqtt_config = declare_dependency(sources: files('config.c', 'topics.c'),
  dependencies: [bridge, dependency('libmosquitto')])

executable('rfid-mqtt',
  'broker.c', 'connection.c', 'doors.c', 'failure.c', 'main.c', 'publish.c', 'readers.c',
  c_args: '-DSYSCONFDIR="@0@"'.format(get_option('prefix') / get_option('sysconfdir')),
  dependencies: [mqtt_config, dependency('openssl')],
  install: true)

configure_file(input: 'system/rfid-mqtt.service.in', output: 'rfid-mqtt.service',
  configuration: {'program': get_option('prefix') / get_option('bindir') / 'rfid-mqtt',
                  'config': get_option('prefix') / get_option('sysconfdir') / 'rfidd' / 'mqtt.conf'},
  install_dir: get_option('systemd_unit_dir'))
install_data('system/sysusers.conf', rename: 'rfid-mqtt.conf', install_dir: 'lib/sysusers.d')
install_data('system/mqtt.conf',
  install_dir: get_option('datadir') / 'doc' / 'rfid-mqtt' / 'examples')
