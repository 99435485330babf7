icd_sources += files(
  'command_checks.cpp',
  'debug_utils.cpp',
  'pass_checks.cpp',
  'pipeline_checks.cpp',
)
