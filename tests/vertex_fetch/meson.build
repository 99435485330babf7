vertex_fetch_tests = executable('vertex_fetch_tests', 'test_index_window.cpp', 'test_streams.cpp',
  dependencies: [vertex_fetch_room, catch2], override_options: test_options)
test('vertex_fetch', vertex_fetch_tests)
