# Preloaded beside umockdev, which cannot hand a program a new descriptor.
shared_module('gpio-line', 'gpio-line.c', name_prefix: '',
  override_options: ['b_sanitize=none'], dependencies: cc.find_library('dl', required: false))
