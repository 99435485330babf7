debug_library = static_library('debug',
  'attachment_rules.cpp', 'binding_rules.cpp', 'buffer_watch.cpp', 'descriptor_watch.cpp', 'draw_rules.cpp',
  'draw_trace.cpp', 'draw_watch.cpp', 'dump.cpp', 'image_rules.cpp', 'input_rules.cpp', 'inspector.cpp',
  'messengers.cpp', 'objects.cpp', 'output_rules.cpp', 'png.cpp', 'resource_watch.cpp', 'state_rules.cpp',
  'subject.cpp', 'text.cpp', 'trace_file.cpp',
  dependencies: raster_room)
debug_room = declare_dependency(link_with: debug_library, dependencies: raster_room)
