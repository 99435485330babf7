texture_library = static_library('texture',
  'addressing.cpp', 'bc6h.cpp', 'bc7.cpp', 'blit.cpp', 'block_cache.cpp', 'bptc.cpp', 'clear.cpp', 'copy.cpp',
  'cube.cpp', 'etc2.cpp', 'features.cpp', 'filter.cpp', 'image.cpp', 'image_routine.cpp', 'level_of_detail.cpp',
  'resolve.cpp', 'routine_cache.cpp', 's3tc.cpp', 'sampler.cpp', 'sampling.cpp', 'shader_access.cpp',
  'texel_memory.cpp', 'texel_reader.cpp', 'view.cpp', 'view_state.cpp', 'ycbcr.cpp',
  dependencies: [format_room, jit_room])
texture_room = declare_dependency(link_with: texture_library, dependencies: [format_room, jit_room])
