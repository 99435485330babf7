base_tests = executable('base_tests', 'test_base.cpp', 'test_split_range.cpp',
  'os/test_allowance.cpp', 'os/test_files.cpp', 'os/test_mapping.cpp',
  include_directories: tests_root, dependencies: [base_room, catch2], override_options: test_options)
test('base', base_tests)
