jit_sources += files(
  'assemble.cpp',
  'assembly.cpp',
  'memory_steps.cpp',
  'scalar_steps.cpp',
  'vector_steps.cpp',
  'x86.cpp',
)
