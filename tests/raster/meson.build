raster_tests = executable('raster_tests', 'setup/test_setup.cpp', 'setup/test_vertex_dependence.cpp',
  dependencies: [raster_room, catch2], override_options: test_options)
test('raster', raster_tests)
