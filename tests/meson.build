# Test programs.
subdir('bench')
subdir('unit')
subdir('fuzz')
subdir('virtual')
if features['gate']
  subdir('gate')
endif
