raster_tests = executable('raster_tests', 'test_setup.cpp', 'test_vertex_dependence.cpp',
  dependencies: [raster_room, catch2], override_options: test_options)
test('raster', raster_tests)
