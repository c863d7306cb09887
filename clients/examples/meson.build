# Built so that the tests can run it; the examples are installed as source.
executable('taps', 'taps.c', dependencies: gio)

install_data('taps.c', 'taps.js', 'taps.py', 'taps.sh', 'viewer.py',
  'jukebox.service', 'jukebox.sh', 'type-number.sh',
  install_dir: get_option('datadir') / 'doc' / 'rfidd' / 'examples')
