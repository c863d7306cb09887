# What the daemon and its clients share.
common = declare_dependency(
  link_with: static_library('common',
    'boottime.c', 'advice.c', 'baud.c', 'conf-value.c',
    'error.c', 'hex.c', 'notation.c', 'pages.c',
    'excerpt.c', 'family.c', 'number.c', 'number-text.c',
    'reading.c', 'real-path.c', 'text-file.c', 'typed.c',
    include_directories: root, dependencies: gio),
  include_directories: root,
  dependencies: gio)
