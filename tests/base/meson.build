base_tests = executable('base_tests', 'test_base.cpp', 'test_split_range.cpp',
  dependencies: [base_room, catch2], override_options: test_options)
test('base', base_tests)
