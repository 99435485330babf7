debug_sources += files(
  'dump.cpp',
  'png.cpp',
)
