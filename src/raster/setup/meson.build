raster_sources += files(
  'assembly.cpp',
  'bins.cpp',
  'clipper.cpp',
  'geometry.cpp',
  'linkage.cpp',
  'setup.cpp',
  'shapes.cpp',
  'vertex_dependence.cpp',
)
