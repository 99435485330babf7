debug_sources = files(
  'check_log.cpp',
  'draw_watch.cpp',
  'inspector.cpp',
  'messengers.cpp',
  'objects.cpp',
  'output_names.cpp',
  'subject.cpp',
  'text.cpp',
)
subdir('checks')
subdir('trace')
subdir('dump')

debug_library = static_library('debug', debug_sources,
  dependencies: raster_room)
debug_room = declare_dependency(link_with: debug_library, dependencies: raster_room)
