debug_sources += files(
  'draw_trace.cpp',
  'trace_file.cpp',
  'trace_output.cpp',
)
