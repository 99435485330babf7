raster_sources += files(
  'bins.cpp',
  'clipper.cpp',
  'geometry.cpp',
  'linkage.cpp',
  'setup.cpp',
  'shapes.cpp',
  'vertex_dependence.cpp',
)
