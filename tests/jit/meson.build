jit_tests = executable('jit_tests',
  'engines.cpp', 'random_program.cpp', 'cache/test_caches.cpp', 'test_background.cpp',
  'test_cross_lane.cpp', 'test_element_wise.cpp', 'test_memory.cpp',
  'test_frames.cpp', 'test_programs.cpp', 'test_small_arrays.cpp', 'test_tiers.cpp',
  include_directories: tests_root, dependencies: [jit_room, catch2], override_options: test_options)
test('jit', jit_tests, depends: orc_module, timeout: 600)
