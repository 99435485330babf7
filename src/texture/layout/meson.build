texture_sources += files(
  'features.cpp',
  'image.cpp',
  'texel_memory.cpp',
)
