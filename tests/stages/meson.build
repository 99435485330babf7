test('stages', executable('stages_tests', 'test_tessellator.cpp',
  include_directories: tests_root, dependencies: [stages_room, catch2], override_options: test_options), timeout: 300)
