# The bus interfaces, and the code generated from them.
interface_files = files(
  'org.rfidd.Manager1.xml',
  'org.rfidd.Reader1.xml',
  'org.rfidd.RwdQt1.xml',
  'org.rfidd.Tag1.xml',
  'org.rfidd.Memory1.xml',
  'org.rfidd.Ndef1.xml')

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

# The gate's interface is generated apart, so that the daemon does not carry it.
door_interface_file = files('org.rfidd.Door1.xml')

door_sources = import('gnome').gdbus_codegen('rfid-door-dbus',
  sources: door_interface_file,
  interface_prefix: 'org.rfidd.',
  namespace: 'RfidBus',
  autocleanup: 'all')

door_interface = declare_dependency(
  link_with: static_library('rfid-door-dbus', door_sources, dependencies: gio, c_args: '-w'),
  sources: door_sources[1],
  include_directories: root,
  dependencies: gio)

install_data(interface_files, door_interface_file,
  install_dir: get_option('datadir') / 'dbus-1' / 'interfaces')

subdir('system')
