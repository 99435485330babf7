test('exec', executable('exec_tests', 'test_bands.cpp', 'test_cuts.cpp', 'test_executor.cpp',
  include_directories: tests_root, dependencies: [exec_room, catch2], override_options: test_options),
  depends: orc_module, env: {'RETRIEVER_CACHE': 'off'}, timeout: 300)
