# Built so that the tests can run it; the examples are installed as source.
executable('taps', 'taps.c', dependencies: gio)

install_data('taps.c', 'taps.py', 'taps.sh', 'viewer.py',
  install_dir: get_option('datadir') / 'doc' / 'rfidd' / 'examples')
