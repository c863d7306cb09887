# Programs that reach the daemon over D-Bus.
subdir('cli')
subdir('rfidctl')
subdir('gate')
subdir('examples')
