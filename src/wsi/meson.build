wsi_sources = files(
  'frame_dump.cpp',
  'headless_output.cpp',
  'output.cpp',
  'pixels.cpp',
  'shared_segment.cpp',
  'surface.cpp',
  'wayland_buffer.cpp',
  'wayland_events.cpp',
  'wayland_library.cpp',
  'wayland_output.cpp',
  'wayland_window.cpp',
  'x11_output.cpp',
  'x11_painter.cpp',
  'x11_window.cpp',
  'xcb_library.cpp',
)

wsi_library = static_library('wsi', wsi_sources,
  dependencies: [debug_room, wayland_headers, xcb_headers, dl])
wsi_room = declare_dependency(link_with: wsi_library, dependencies: [debug_room, dl])
