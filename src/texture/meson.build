texture_sources = files(
)
subdir('layout')
subdir('compressed')
subdir('sampling')
subdir('transfer')

texture_library = static_library('texture', texture_sources,
  dependencies: [format_room, jit_room])
texture_room = declare_dependency(link_with: texture_library, dependencies: [format_room, jit_room])
