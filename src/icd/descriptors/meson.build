icd_sources += files(
  'descriptor_buffer.cpp',
  'descriptor_pool.cpp',
  'descriptor_set_layout.cpp',
  'descriptor_update.cpp',
  'sampler.cpp',
  'texel_formats.cpp',
)
