ir_sources = files(
  'builder.cpp',
  'byte_runs.cpp',
  'control.cpp',
  'evaluate.cpp',
  'fold.cpp',
  'function.cpp',
  'memory.cpp',
  'op.cpp',
  'polls.cpp',
  'shader.cpp',
  'value.cpp',
)
subdir('passes')

ir_library = static_library('ir', ir_sources,
  dependencies: base_room)
ir_room = declare_dependency(link_with: ir_library, dependencies: base_room)
