# The unit, the udev rule, the service's user and its configuration directory.
configure_file(input: 'rfidd.service.in', output: 'rfidd.service',
  configuration: {'daemon': daemon_path, 'serial_group': serial_group},
  install_dir: get_option('systemd_unit_dir'))
install_data('99-rfidd.rules', install_dir: 'lib/udev/rules.d')
install_data('sysusers.conf', rename: 'rfidd.conf', install_dir: 'lib/sysusers.d')

# The example stays out of /etc, where installing again would overwrite the user's own file.
install_data('rfidd.conf', install_dir: examples_dir)
install_emptydir(get_option('sysconfdir') / 'rfidd' / 'rfidd.conf.d')
