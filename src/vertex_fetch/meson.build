vertex_fetch_library = static_library('vertex_fetch',
  'attributes.cpp', 'bindings.cpp', 'divisor.cpp', 'index_window.cpp',
  dependencies: format_room)
vertex_fetch_room = declare_dependency(link_with: vertex_fetch_library, dependencies: format_room)
