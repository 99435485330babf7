wsi_sources = files(
  'frame_dump.cpp',
  'pixels.cpp',
  'presenter.cpp',
  'shared_segment.cpp',
  'surface.cpp',
  'x11_output.cpp',
  'x11_window.cpp',
  'xcb_library.cpp',
)

wsi_library = static_library('wsi', wsi_sources,
  dependencies: [debug_room, xcb_headers, dl])
wsi_room = declare_dependency(link_with: wsi_library, dependencies: [debug_room, dl])
