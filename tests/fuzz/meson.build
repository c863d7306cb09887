# The fuzz targets. ./dev fuzz builds them with libFuzzer; any other build makes quick tests of them.
with_libfuzzer = '-fsanitize=fuzzer-no-link' in get_option('c_args')
fuzz = declare_dependency(
  link_whole: static_library('fuzz', 'target.c', with_libfuzzer ? [] : 'replay.c',
    dependencies: common),
  link_args: with_libfuzzer ? '-fsanitize=fuzzer' : [],
  dependencies: common)

driver_target = declare_dependency(
  link_whole: static_library('driver-target', 'driver.c', 'phrases.c', dependencies: rig),
  dependencies: rig)

# By name: the sources, and what they need. Seeds are in seeds/NAME/.
fuzz_targets = {
  'config': ['config.c', daemon_files],
  'diagnosis': [['diagnosis.c', 'phrases.c'], rig],
  'ndef': ['ndef.c', protocols],
  'notation': ['notation.c', []],
  'recording': ['recording.c', simulation],
  'state': ['state.c', daemon_files],
}
if features['rfidctl']
  # From an archive, the linker takes only the files that are needed, and so not main().
  rfidctl_parts = declare_dependency(
    link_with: static_library('rfidctl-parts',
      objects: rfidctl.extract_all_objects(recursive: true)),
    include_directories: include_directories('../../clients/rfidctl'),
    link_args: '-Wl,--wrap=json_parser_load_from_data,--wrap=g_intern_string',
    dependencies: [cli, dependency('libudev')])
  fuzz_targets += {'dump': ['dump.c', rfidctl_parts]}
endif
if features['gate']
  badges_target = declare_dependency(
    link_whole: static_library('badges-target', 'badges.c', gate_import_sources,
      dependencies: gate_parts),
    dependencies: gate_parts)
  foreach name : ['badges', 'ods', 'xlsx']
    fuzz_targets += {name: [[], badges_target]}
  endforeach
endif
if features['screen']
  fuzz_targets += {'screen-config': ['screen-config.c', screen_config]}
endif
if features['mqtt']
  fuzz_targets += {'mqtt-config': ['mqtt-config.c', mqtt_config]}
endif
foreach name : ['7941e', 'auto', 'em18', 'id12', 'ironlogic', 'lf1s', 'parallax', 'pn532', 'rdm630',
                'rdm6300', 'rf125', 'rwd-qt', 'tagtracer', 'text', 'wl134']
  fuzz_targets += {name: [[], driver_target]}
endforeach

foreach name, parts : fuzz_targets
  test('fuzz-' + name, executable('fuzz-' + name, parts[0], dependencies: [fuzz, parts[1]]),
    args: meson.current_source_dir() / 'seeds' / name, protocol: 'tap', suite: 'fuzz')
endforeach
