vertex_fetch_library = static_library('vertex_fetch',
  'attributes.cpp', 'bindings.cpp', 'divisor.cpp', 'index_window.cpp',
  # The least instruction set of the driver, which has the minima and maxima that the index loops need.
  cpp_args: cpp.get_supported_arguments('-msse4.2'), dependencies: format_room)
vertex_fetch_room = declare_dependency(link_with: vertex_fetch_library, dependencies: format_room)
