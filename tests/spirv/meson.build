spirv_tests = executable('spirv_tests',
  'arithmetic_test.cpp', 'control_flow_test.cpp', 'harness.cpp', 'interface_test.cpp', 'maths_test.cpp',
  'memory_test.cpp', 'optimise_test.cpp', 'refusal_test.cpp', 'subgroup_test.cpp',
  glsl.process('shaders/angles.comp',
    'shaders/flow.comp', 'shaders/fusing.comp', 'shaders/halves.comp', 'shaders/helpers.frag',
    'shaders/integers.comp', 'shaders/invariant.vert', 'shaders/locations.vert', 'shaders/maths.comp',
    'shaders/matrices.comp', 'shaders/memory.comp', 'shaders/subgroups.comp', 'shaders/unrolling.comp',
    'shaders/waterfall.comp'),
  spirv_assembly.process('shaders/clock.spvasm', 'shaders/dots_and_rounding.spvasm', 'shaders/recursion.spvasm',
    'shaders/signed_zeros.spvasm', 'shaders/swap_phis.spvasm', 'shaders/variable_pointers.spvasm'),
  dependencies: [spirv_room, catch2], override_options: test_options)
test('spirv', spirv_tests)
