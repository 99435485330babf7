spirv_library = static_library('spirv',
  'access_checks.cpp', 'apply_bounds.cpp', 'atomic.cpp', 'block.cpp', 'built_in.cpp', 'comparison.cpp', 'composite.cpp', 'constant.cpp',
  'context.cpp', 'control_flow.cpp', 'conversion.cpp', 'describe.cpp', 'descriptor.cpp', 'entry_point.cpp',
  'explain.cpp', 'float.cpp', 'glsl_packing.cpp', 'glsl_scalar.cpp', 'hoist_invariants.cpp', 'image.cpp', 'image_type.cpp',
  'instructions.cpp', 'integer.cpp', 'interface.cpp', 'linear_algebra.cpp', 'maths.cpp', 'memory.cpp', 'module.cpp',
  'optimise.cpp', 'pointer.cpp', 'scalar.cpp', 'subgroup.cpp', 'translate.cpp', 'type.cpp', 'unroll_loops.cpp',
  'usage.cpp', 'variable.cpp',
  dependencies: [texture_room, spirv_headers, spirv_tools])
spirv_room = declare_dependency(link_with: spirv_library, dependencies: texture_room)
