raster_sources += files(
  'advanced_blend.cpp',
  'attachment.cpp',
  'blend.cpp',
  'depth_stencil.cpp',
  'fragment_inputs.cpp',
  'fragment_operations.cpp',
  'fragment_routine.cpp',
  'fragment_state.cpp',
  'fragment_steps.cpp',
  'quads.cpp',
)
