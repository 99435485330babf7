raster_sources += files(
  'clear.cpp',
  'coarse_depth.cpp',
  'quad_queue.cpp',
  'tile_prefetch.cpp',
)
