# Test programs.
subdir('bench')
