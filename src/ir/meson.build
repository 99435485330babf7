ir_library = static_library('ir',
  'add_splats.cpp', 'apply_masks.cpp', 'builder.cpp', 'byte_runs.cpp',
  'canonicalise_nans.cpp', 'close_regions.cpp', 'control.cpp',
  'divergence.cpp', 'evaluate.cpp', 'fold.cpp', 'function.cpp', 'memory.cpp', 'op.cpp', 'passes.cpp', 'polls.cpp',
  'promote_variables.cpp', 'remove_dead_code.cpp', 'rewrite.cpp', 'save_across_suspends.cpp', 'shader.cpp',
  'store_arrays_in_frame.cpp', 'strides.cpp', 'value.cpp', 'verify.cpp',
  dependencies: base_room)
ir_room = declare_dependency(link_with: ir_library, dependencies: base_room)
