stages_sources = files(
  'assembly.cpp',
  'control_routine.cpp',
  'emitted_strips.cpp',
  'evaluation_routine.cpp',
  'feedback.cpp',
  'geometry_routine.cpp',
  'primitive_inputs.cpp',
  'record_layout.cpp',
  'tessellator.cpp',
  'vertex_shading.cpp',
)

stages_library = static_library('stages', stages_sources, dependencies: vertex_fetch_room)
stages_room = declare_dependency(link_with: stages_library, dependencies: vertex_fetch_room)
