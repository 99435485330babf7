jit_sources += files(
  'assemble.cpp',
  'memory_steps.cpp',
  'narrow_steps.cpp',
  'scalar_steps.cpp',
  'step_encoder.cpp',
  'vector_steps.cpp',
  'x86.cpp',
)
