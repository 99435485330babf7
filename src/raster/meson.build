# Where the microcode has the fix for Downfall, a gather takes several times as long as a load for each lane.
no_gathers = meson.get_compiler('cpp').get_supported_arguments('-mno-gather')

kernel_libraries = []
foreach isa, arguments : isa_variants
  kernel_libraries += static_library('kernels_' + isa,
    'tile_kernels.cpp', 'triangle_kernels.cpp', 'vertex_kernels.cpp',
    cpp_args: arguments + no_gathers, include_directories: source_root, dependencies: vulkan_headers)
endforeach

raster_library = static_library('raster',
  'assembly.cpp', 'attachment.cpp', 'bins.cpp', 'blend.cpp', 'clear.cpp', 'clipper.cpp', 'coarse_depth.cpp',
  'depth_stencil.cpp', 'fragment_inputs.cpp', 'fragment_routine.cpp', 'fragment_state.cpp', 'geometry.cpp', 'kernels.cpp',
  'linkage.cpp', 'quad_queue.cpp', 'quads.cpp', 'setup.cpp', 'shapes.cpp', 'tile_prefetch.cpp', 'vertex_dependence.cpp',
  link_whole: kernel_libraries, dependencies: vertex_fetch_room)
raster_room = declare_dependency(link_with: raster_library, dependencies: vertex_fetch_room)
