base_sources += files(
  'cpu.cpp',
  'thread.cpp',
)
