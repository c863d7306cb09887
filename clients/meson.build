# Programs that reach the daemon over D-Bus. Each is left out if its feature is off.
features = {}
foreach name, libraries : {
  'rfidctl': [],
  'gate': [['sqlite3', '>= 3.33'], ['libarchive', '>= 3.0']],
  'screen': [['libsoup-3.0', '>= 3.2']],
  'mqtt': [['libmosquitto', '>= 2.0.11'], ['openssl', '>= 1.1']],
}
  found = true
  foreach library : [['json-glib-1.0', '>= 1.6']] + libraries
    found = found and dependency(library[0], version: library[1], required: get_option(name)).found()
  endforeach
  features += {name: found}
endforeach

if features['rfidctl'] or features['gate'] or features['screen'] or features['mqtt']
  subdir('cli')
endif
if features['screen'] or features['mqtt']
  subdir('bridge')
endif
foreach name, is_built : features
  if is_built
    subdir(name)
  endif
endforeach
subdir('examples')
