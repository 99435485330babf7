test('texture', executable('texture_tests',
  'test_compressed.cpp', 'test_filtering.cpp', 'test_texel_access.cpp', 'test_transfers.cpp',
  include_directories: tests_root, dependencies: [texture_room, catch2], override_options: test_options),
  timeout: 300)
