test('texture', executable('texture_tests',
  'compressed/test_compressed.cpp', 'sampling/test_filtering.cpp', 'sampling/test_texel_access.cpp', 'transfer/test_transfers.cpp',
  include_directories: tests_root, dependencies: [texture_room, catch2], override_options: test_options),
  timeout: 300)
