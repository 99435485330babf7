ir_tests = executable('ir_tests', 'passes/test_passes.cpp',
  dependencies: [ir_room, catch2], override_options: test_options)
test('ir', ir_tests)
