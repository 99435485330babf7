format_library = static_library('format', 'decode.cpp', 'encode.cpp', 'format.cpp', 'pack.cpp', 'srgb.cpp',
  dependencies: [ir_room, vulkan_headers])
format_room = declare_dependency(link_with: format_library, dependencies: [ir_room, vulkan_headers])
