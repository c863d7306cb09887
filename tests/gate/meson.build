# Preloaded beside umockdev, which cannot hand a program a new descriptor.
shared_module('gpio-line', 'gpio-line.c', name_prefix: '',
  override_options: ['b_sanitize=none'], dependencies: cc.find_library('dl', required: false))

# From an archive, the linker takes only the files that are needed, and so not main().
executable('decide', 'decide.c',
  link_with: static_library('gate-parts', objects: rfid_gate.extract_all_objects(recursive: true)),
  dependencies: [gate_parts, gate_needs])
