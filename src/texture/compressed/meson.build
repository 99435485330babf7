subdir('astc')

texture_sources += files(
  'astc.cpp',
  'bc6h.cpp',
  'bc7.cpp',
  'block_cache.cpp',
  'bptc.cpp',
  'etc2.cpp',
  's3tc.cpp',
)
