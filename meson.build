project('rfidd', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

# Debian has both groups, and gives its serial ports to dialout. Arch Linux has only uucp.
serial_group = get_option('serial_group')
getent = find_program('getent', required: false)
foreach name : ['dialout', 'uucp']
  if serial_group == 'auto' and getent.found()
    if run_command(getent, 'group', name, check: false).returncode() == 0
      serial_group = name
    endif
  endif
endforeach
if serial_group == 'auto'
  error('This machine has neither the group dialout nor uucp. Name the group that may open ' +
    'serial ports with -Dserial_group=NAME.')
endif

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DRFIDD_VERSION="@0@"'.format(meson.project_version()),
  '-DRFIDD_SERIAL_GROUP="@0@"'.format(serial_group),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  cc.get_supported_arguments(
    '-Wno-unused-parameter', '-Wshadow', '-Wformat=2', '-Wstrict-prototypes',
    '-Wmissing-prototypes', '-Wwrite-strings', '-Wvla',
    # RfidPages is a vector, and is passed only within one program, so its ABI does not matter.
    '-Wno-psabi'),
  language: 'c')

glib = dependency('glib-2.0', version: '>= 2.74')
gio = dependency('gio-unix-2.0', version: '>= 2.74')
root = include_directories('.')

subdir('common')
subdir('dbus')
subdir('protocols')
subdir('daemon')
subdir('simulator')
subdir('clients')
subdir('systemd')
subdir('man')
if get_option('tests')
  subdir('tests')
endif

summary('Group of the serial ports', serial_group)
summary(features, section: 'Optional parts', bool_yn: true)
