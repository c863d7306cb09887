# rfid-screen, with its page built in, and what installs it as a service.
screen_examples_dir = get_option('datadir') / 'doc' / 'rfid-screen' / 'examples'

screen_config = declare_dependency(
  sources: [files('config.c'),
            import('gnome').compile_resources('page', 'page/resources.xml', source_dir: 'page')],
  compile_args: '-DEXAMPLES="@0@"'.format(get_option('prefix') / screen_examples_dir),
  dependencies: bridge)

executable('rfid-screen', 'access.c', 'door.c', 'listener.c', 'main.c', 'server.c', 'streams.c',
  c_args: '-DSYSCONFDIR="@0@"'.format(get_option('prefix') / get_option('sysconfdir')),
  dependencies: [screen_config, dependency('libsoup-3.0')],
  install: true)

configure_file(input: 'system/rfid-screen.service.in', output: 'rfid-screen.service',
  configuration: {'program': get_option('prefix') / get_option('bindir') / 'rfid-screen'},
  install_dir: get_option('systemd_unit_dir'))
install_data('system/sysusers.conf', rename: 'rfid-screen.conf', install_dir: 'lib/sysusers.d')
install_data('system/screen.conf', 'system/own-page.html', 'page/texts.conf',
  install_dir: screen_examples_dir)
