raster_sources += files(
  'clear.cpp',
  'coarse_depth.cpp',
  'deferred_quads.cpp',
  'quad_list.cpp',
  'quad_queue.cpp',
  'tile_prefetch.cpp',
)
