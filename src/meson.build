# The rooms, in order: a folder includes only folders above it (scripts/check_includes.py reads this list).
source_root = include_directories('.')

subdir('base')
subdir('ir')
subdir('jit')
subdir('format')
subdir('vertex_fetch')
subdir('texture')
subdir('spirv')
subdir('raster')
subdir('debug')
subdir('exec')
subdir('icd')
