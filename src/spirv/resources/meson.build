spirv_sources += files(
  'access_checks.cpp',
  'built_in.cpp',
  'describe.cpp',
  'descriptor.cpp',
  'image_type.cpp',
  'interface.cpp',
  'pointer.cpp',
  'variable.cpp',
)
