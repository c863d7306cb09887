# Preloaded beside umockdev, which cannot hand a program a new descriptor.
shared_module('gpio-line', 'gpio-line.c', name_prefix: '',
  override_options: ['b_sanitize=none'], dependencies: cc.find_library('dl', required: false))

# From an archive, the linker takes only the files that are needed, and so not main().
gate_objects = declare_dependency(
  link_with: static_library('gate-parts', objects: rfid_gate.extract_all_objects(recursive: true)),
  dependencies: [gate_parts, gate_needs])
executable('decide', 'decide.c', dependencies: gate_objects)

foreach name : ['list-damage', 'list-kinds']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), 'lists.c',
      dependencies: gate_objects),
    protocol: 'tap', suite: 'unit', timeout: 120)
endforeach
