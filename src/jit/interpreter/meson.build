jit_sources += files(
  'interpreter.cpp',
  'lifetimes.cpp',
)
