# Test programs.
subdir('bench')
subdir('unit')
subdir('fuzz')
subdir('virtual')
subdir('ports')
if features['gate']
  subdir('gate')
endif
