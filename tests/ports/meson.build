shared_module('bad-adapter', 'bad-adapter.c', name_prefix: '',
  override_options: ['b_sanitize=none'], dependencies: cc.find_library('dl', required: false))
