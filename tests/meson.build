# Test programs.
subdir('bench')
subdir('unit')
subdir('fuzz')
subdir('virtual')
subdir('gate')
