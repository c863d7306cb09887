project('rfidd', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DRFIDD_VERSION="@0@"'.format(meson.project_version()),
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

summary(features, section: 'Optional parts', bool_yn: true)
