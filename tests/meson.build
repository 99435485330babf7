# One program for each room. Test code is not optimised: it compiles several times faster that way.
test_options = ['optimization=0']
tests_root = include_directories('.')

subdir('base')
subdir('ir')
subdir('jit')
subdir('format')
subdir('vertex_fetch')
subdir('texture')
subdir('spirv')
subdir('raster')
subdir('icd')
subdir('debug')
subdir('wsi')
subdir('cts_runs')
subdir('bench')
subdir('scripts')
subdir('package')
