test('format', executable('format_tests', 'test_conversions.cpp', 'test_table.cpp',
  include_directories: tests_root, dependencies: [format_room, jit_room, catch2], override_options: test_options),
  timeout: 300)
