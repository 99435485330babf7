# Where the microcode has the fix for Downfall, a gather takes several times as long as a load for each lane.
no_gathers = meson.get_compiler('cpp').get_supported_arguments('-mno-gather')

kernel_libraries = []
foreach isa, arguments : isa_variants
  kernel_libraries += static_library('kernels_' + isa,
    'tiles/cover_kernels.cpp', 'tiles/queue_kernels.cpp', 'setup/triangle_kernels.cpp', 'setup/vertex_kernels.cpp',
    cpp_args: arguments + no_gathers, include_directories: source_root, dependencies: vulkan_headers)
endforeach

raster_sources = files(
  'kernels.cpp',
)
subdir('setup')
subdir('tiles')
subdir('fragment')

raster_library = static_library('raster', raster_sources,
  link_whole: kernel_libraries, dependencies: stages_room)
raster_room = declare_dependency(link_with: raster_library, dependencies: stages_room)
