spirv_sources = files(
  'context.cpp',
  'entry_point.cpp',
  'translate.cpp',
)
subdir('module')
subdir('instructions')
subdir('resources')

spirv_library = static_library('spirv', spirv_sources,
  dependencies: [texture_room, spirv_headers, spirv_tools])
spirv_room = declare_dependency(link_with: spirv_library, dependencies: texture_room)
