texture_sources += files(
  'configuration.cpp',
  'endpoints.cpp',
  'sequence.cpp',
  'texel_maps.cpp',
)
