exec_sources = files(
  'compute_routine.cpp',
  'dispatcher.cpp',
  'executor.cpp',
  'feedback_commit.cpp',
  'fragment_code.cpp',
  'fragment_plan.cpp',
  'geometry_stage.cpp',
  'geometry_worker.cpp',
  'phases.cpp',
  'prepared_draw.cpp',
  'raster_outlet.cpp',
  'readings.cpp',
  'renderer.cpp',
  'routines.cpp',
  'shader_variants.cpp',
  'tessellation_stage.cpp',
  'tile_worker.cpp',
  'vertex_routine.cpp',
  'vertex_sink.cpp',
  'vertex_stage.cpp',
  'watchdog.cpp',
  'watcher.cpp',
)

exec_library = static_library('exec', exec_sources,
  dependencies: [debug_room, jit_room, raster_room])
exec_room = declare_dependency(link_with: exec_library,
  dependencies: [debug_room, jit_room, raster_room, texture_room, spirv_room])
