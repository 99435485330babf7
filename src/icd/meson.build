icd_generated = custom_target('icd_generated',
  input: [vulkan_registry, 'advertised.txt', meson.project_source_root() / 'icd.json'],
  output: ['api.hpp', 'extended_properties.hpp', 'structure_types.hpp', 'entry_points.cpp', 'tables.cpp',
    'retriever_icd.json'],
  command: [python, '-B', files('generator/generate.py'), '@INPUT@', '@OUTDIR@'],
  depend_files: ['generator/commands.py', 'generator/registry.py', 'generator/structures.py'])

icd_library = static_library('icd', icd_generated,
  'advertised.cpp', 'binding_commands.cpp', 'buffer.cpp', 'buffer_commands.cpp', 'command_buffer.cpp',
  'command_checks.cpp', 'debug_utils.cpp', 'pass_checks.cpp', 'pipeline_checks.cpp',
  'descriptor_pool.cpp', 'descriptor_set_layout.cpp', 'descriptor_update.cpp', 'device.cpp', 'device_memory.cpp',
  'dispatch.cpp', 'draw_commands.cpp', 'draw_recorder.cpp', 'dynamic_state.cpp', 'dynamic_state3.cpp', 'event.cpp', 'failure.cpp',
  'fence.cpp', 'format_properties.cpp', 'graphics_state.cpp', 'host_image_copy.cpp', 'identity.cpp', 'image.cpp',
  'image_commands.cpp', 'image_regions.cpp', 'image_view.cpp', 'instance.cpp', 'limits.cpp', 'object.cpp', 'pipeline.cpp',
  'pipeline_cache.cpp', 'private_data.cpp', 'properties.cpp', 'query_pool.cpp', 'queue.cpp', 'queue_commands.cpp',
  'render_pass.cpp', 'render_pass_commands.cpp', 'rendering.cpp', 'sampler.cpp', 'semaphore.cpp', 'shader_module.cpp',
  'shader_names.cpp',
  'present_commands.cpp', 'sparse.cpp', 'surface.cpp', 'swapchain.cpp', 'vertex_commands.cpp',
  cpp_args: '-DRETRIEVER_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [exec_room, spirv_room, wsi_room])

# It stays loaded when its last instance goes, so a process reads the settings, and loads the compiler, once.
driver = shared_library('vulkan_retriever', link_whole: icd_library, dependencies: [exec_room, spirv_room, wsi_room],
  link_args: ['-Wl,--gc-sections', '-Wl,-z,nodelete',
    '-Wl,--version-script=' + (meson.current_source_dir() / 'exports.map')],
  link_depends: 'exports.map', install: true)
# Names the library beside it, in whichever folder it is built.
driver_manifest = meson.current_build_dir() / 'retriever_icd.json'
