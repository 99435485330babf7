spirv_sources += files(
  'block.cpp',
  'explain.cpp',
  'module.cpp',
  'type.cpp',
  'usage.cpp',
)
