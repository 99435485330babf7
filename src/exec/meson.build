exec_sources = files(
  'compute_routine.cpp',
  'dispatcher.cpp',
  'executor.cpp',
  'geometry_worker.cpp',
  'prepared_draw.cpp',
  'renderer.cpp',
  'routines.cpp',
  'tile_worker.cpp',
  'vertex_routine.cpp',
  'watchdog.cpp',
  'watcher.cpp',
)

exec_library = static_library('exec', exec_sources,
  dependencies: [debug_room, jit_room, raster_room])
exec_room = declare_dependency(link_with: exec_library,
  dependencies: [debug_room, jit_room, raster_room, texture_room, spirv_room])
