spirv_tests = executable('spirv_tests',
  'instructions/test_arithmetic.cpp', 'instructions/test_control_flow.cpp', 'harness.cpp', 'resources/test_interface.cpp', 'instructions/test_maths.cpp',
  'resources/test_memory.cpp', 'test_optimise.cpp', 'module/test_refusal.cpp', 'instructions/test_subgroup.cpp',
  glsl.process('shaders/angles.comp',
    'shaders/flow.comp', 'shaders/fusing.comp', 'shaders/halves.comp', 'shaders/helpers.frag',
    'shaders/integers.comp', 'shaders/invariant.vert', 'shaders/locations.vert', 'shaders/maths.comp',
    'shaders/matrices.comp', 'shaders/memory.comp', 'shaders/subgroups.comp', 'shaders/unrolling.comp',
    'shaders/waterfall.comp'),
  spirv_assembly.process('shaders/vendor_shuffle.spvasm', 'shaders/dots_and_rounding.spvasm', 'shaders/recursion.spvasm',
    'shaders/signed_zeros.spvasm', 'shaders/swap_phis.spvasm', 'shaders/variable_pointers.spvasm'),
  include_directories: tests_root, dependencies: [spirv_room, catch2], override_options: test_options)
test('spirv', spirv_tests)
