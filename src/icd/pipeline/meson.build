icd_sources += files(
  'graphics_state.cpp',
  'pipeline.cpp',
  'pipeline_cache.cpp',
  'shader_binary.cpp',
  'shader_module.cpp',
  'shader_names.cpp',
  'shader_object.cpp',
  'stage.cpp',
  'state_groups.cpp',
)
