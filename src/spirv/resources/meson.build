spirv_sources += files(
  'access_checks.cpp',
  'built_in.cpp',
  'captures.cpp',
  'describe.cpp',
  'descriptor.cpp',
  'image_type.cpp',
  'interface.cpp',
  'patch_outputs.cpp',
  'pointer.cpp',
  'variable.cpp',
)
