icd_sources += files(
  'buffer.cpp',
  'device_memory.cpp',
  'heap.cpp',
  'host_image_copy.cpp',
  'image.cpp',
  'image_regions.cpp',
  'image_view.cpp',
  'implicit_samples.cpp',
  'sparse.cpp',
)
