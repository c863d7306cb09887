# The bus interfaces, and the code generated from them.
interface_files = files(
  'org.rfidd.Manager1.xml',
  'org.rfidd.Reader1.xml',
  'org.rfidd.RwdQt1.xml',
  'org.rfidd.Tag1.xml',
  'org.rfidd.Memory1.xml')

bus_sources = import('gnome').gdbus_codegen('rfid-dbus',
  sources: interface_files,
  interface_prefix: 'org.rfidd.',
  namespace: 'RfidBus',
  autocleanup: 'all')

bus_interfaces = declare_dependency(
  link_with: static_library('rfid-dbus', bus_sources, dependencies: gio, c_args: '-w'),
  sources: bus_sources[1],
  include_directories: root,
  dependencies: gio)

install_data(interface_files, install_dir: get_option('datadir') / 'dbus-1' / 'interfaces')

subdir('system')
