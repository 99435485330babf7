jit_sources += files(
  'code_record.cpp',
  'disk_cache.cpp',
)
