# Test programs.
subdir('bench')
subdir('unit')
