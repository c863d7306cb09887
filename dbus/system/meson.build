# What the system bus and polkit need: policy, activation and actions.
daemon_path = get_option('prefix') / get_option('sbindir') / 'rfidd'
examples_dir = get_option('datadir') / 'doc' / 'rfidd' / 'examples'

install_data('org.rfidd.conf', install_dir: get_option('bus_policy_dir'))
configure_file(input: 'org.rfidd.service.in', output: 'org.rfidd.service',
  configuration: {'daemon': daemon_path},
  install_dir: get_option('datadir') / 'dbus-1' / 'system-services')
install_data('org.rfidd.policy', install_dir: get_option('polkit_actions_dir'))
install_data('50-rfidd-service.rules', install_dir: examples_dir)
