# What rfid-screen and rfid-mqtt share: their start, their configuration file, and following D-Bus.
bridge_needs = [cli, dependency('libsystemd')]
bridge = declare_dependency(
  link_with: static_library('bridge', 'bridge.c', 'config-file.c', 'events.c', 'follower.c',
    dependencies: bridge_needs),
  include_directories: include_directories('..'),
  dependencies: bridge_needs)
