texture_sources += files(
  'bc6h.cpp',
  'bc7.cpp',
  'block_cache.cpp',
  'bptc.cpp',
  'etc2.cpp',
  's3tc.cpp',
)
