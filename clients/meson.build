# Programs that reach the daemon over D-Bus.
subdir('rfidctl')
subdir('examples')
