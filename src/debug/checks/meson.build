debug_sources += files(
  'attachment_rules.cpp',
  'binding_rules.cpp',
  'buffer_watch.cpp',
  'descriptor_watch.cpp',
  'draw_rules.cpp',
  'image_rules.cpp',
  'input_rules.cpp',
  'output_rules.cpp',
  'resource_watch.cpp',
  'stage_rules.cpp',
  'state_rules.cpp',
)
