# These programs are ordinary Vulkan clients: with VK_ICD_FILENAMES they run on any driver.
icd_support = static_library('icd_support',
  glsl.process('shaders/capture.vert', 'shaders/grid.tesc', 'shaders/grid.tese', 'shaders/plain.frag',
    'shaders/plain.vert'),
  'support/canvas.cpp', 'support/capture.cpp', 'support/devices.cpp', 'support/fetch.cpp', 'support/format_model.cpp',
  'support/feedback.cpp', 'support/guarded_buffer.cpp', 'support/patches.cpp', 'support/guarded_memory.cpp',
  'support/queues.cpp',
  include_directories: tests_root, dependencies: client, override_options: test_options)

icd_tests = executable('icd_tests',
  glsl.process('shaders/all_locations.vert', 'shaders/assigned_inputs.vert', 'shaders/capture.vert',
    'shaders/distances.vert', 'shaders/each_sample.frag', 'shaders/histogram.comp', 'shaders/narrow_inputs.vert',
    'shaders/neighbours.frag', 'shaders/prefix_sums.comp', 'shaders/stripes.frag', 'shaders/views.vert',
    'shaders/wide_inputs.vert', 'shaders/write_vertices.comp', 'shaders/invocation_ids.comp',
    'shaders/shared_reads.comp'),
  glsl.process('shaders/any_descriptor.comp', 'shaders/clock.comp', 'shaders/float_extremes.comp',
    'shaders/halve_input.frag', 'shaders/interlocked.frag', 'shaders/plain.vert', 'shaders/post_depth.frag',
    'shaders/quad_groups.comp', 'shaders/sample_positions.frag', 'shaders/screen.vert', 'shaders/stencil_export.frag',
    'shaders/history.comp', 'shaders/plain.frag', 'shaders/slices.comp', 'shaders/weights.frag'),
  spirv_assembly.process('shaders/ray_query.spvasm', 'shaders/untyped.spvasm', 'shaders/untyped_blocks.spvasm'),
  'commands/test_addresses.cpp', 'commands/test_generated.cpp',
  'commands/test_shader_extensions.cpp', 'commands/test_transfers.cpp', 'descriptors/test_mutable.cpp',
  'pipeline/test_advanced_blend.cpp', 'pipeline/test_depth_controls.cpp', 'pipeline/test_samples.cpp',
  'commands/test_compute.cpp', 'pipeline/test_coverage.cpp', 'commands/test_draws.cpp', 'pipeline/test_fetch_model.cpp', 'pipeline/test_fragments.cpp',
  'pipeline/test_barycentrics.cpp', 'pipeline/test_reuse.cpp', 'pipeline/test_vertex_input.cpp',
  include_directories: tests_root, link_with: icd_support, dependencies: [client, catch2],
  override_options: test_options)

stage_tests = executable('stage_tests',
  glsl.process('shaders/copies.geom', 'shaders/corners.tesc', 'shaders/corners.tese', 'shaders/corners_of_lines.geom',
    'shaders/corners_of_lines_adjacency.geom', 'shaders/corners_of_points.geom', 'shaders/corners_of_triangles.geom',
    'shaders/corners_of_triangles_adjacency.geom', 'shaders/counting.geom', 'shaders/counting.tesc',
    'shaders/counting.tese', 'shaders/flood.geom', 'shaders/numbered.vert', 'shaders/plain.frag', 'shaders/plain.vert',
    'shaders/primitive_id.frag', 'shaders/screen.vert', 'shaders/spread.geom', 'shaders/streams.geom',
    'shaders/strips.geom', 'shaders/two_colours.frag', 'shaders/views.vert'),
  'commands/test_working_memory.cpp',
  'pipeline/test_constructions.cpp',
  'stages/test_assembly.cpp',
  'stages/test_feedback.cpp',
  'stages/test_pictures.cpp',
  cpp_args: '-DSHADER_BINARY_1="@0@"'.format(meson.current_source_dir() / 'pipeline/shader-binary-1.hex'),
  include_directories: tests_root, link_with: icd_support, dependencies: [client, catch2],
  override_options: test_options)

icd_scenes = executable('scenes', 'scenes.cpp',
  glsl.process('shaders/arithmetic.comp', 'shaders/arithmetic.frag', 'shaders/neighbours.frag', 'shaders/sprites.frag',
    'shaders/shards.geom', 'shaders/sprites.vert', 'shaders/waves.tesc', 'shaders/waves.tese'),
  include_directories: tests_root, link_with: icd_support, dependencies: [client, spirv_headers],
  override_options: test_options)

random_scenes = executable('random_scenes',
  glsl.process('shaders/plain.vert', 'shaders/sampled.comp', 'shaders/sampled.frag', 'shaders/screen.vert',
    'shaders/varied.frag'),
  'fast_paths/main.cpp', 'fast_paths/random_raster.cpp', 'fast_paths/random_sampling.cpp',
  include_directories: tests_root, link_with: icd_support, dependencies: client, override_options: test_options)

if is_variable('driver_manifest') and is_variable('orc_module')
  driver_files = [driver, orc_module]
  driver_environment = {'VK_DRIVER_FILES': driver_manifest, 'VK_ICD_FILENAMES': driver_manifest,
    'VK_LOADER_LAYERS_DISABLE': '~implicit~', 'RETRIEVER_CACHE': 'off'}

  foreach run : [
    # Tier, instruction set (none means the processor's best), threads, tests.
    ['jit', '', '2', '*'],
    ['interpreter', '', '3', '*'],
    ['baseline', '', '4', '*'],
    ['auto', '', '8', '[draws],[raster],[compute]'],
    ['jit', 'avx2', '1', '[fetch],[conversions],[draws]'],
    ['jit', 'sse4', '5', '[fetch],[conversions],[compute]'],
    ['interpreter', 'avx2', '1', '[conversions],[raster],[compute]'],
    ['interpreter', 'sse4', '16', '[conversions],[raster],[draws]'],
  ]
    test('icd @0@ @1@ threads @2@'.format(run[0], run[1] == '' ? 'best' : run[1], run[2]), icd_tests,
      args: run[3], depends: driver_files,
      env: driver_environment + {'RETRIEVER_TIER': run[0], 'RETRIEVER_ISA': run[1], 'RETRIEVER_THREADS': run[2]},
      suite: 'icd', timeout: 600)
  endforeach

  foreach run : [['jit', '', '2'], ['jit', 'avx2', '5'], ['baseline', '', '1'], ['interpreter', 'sse4', '3']]
    test('icd stages @0@ @1@ threads @2@'.format(run[0], run[1] == '' ? 'best' : run[1], run[2]), stage_tests,
      env: driver_environment + {'RETRIEVER_TIER': run[0], 'RETRIEVER_ISA': run[1], 'RETRIEVER_THREADS': run[2]},
      depends: driver_files, suite: 'icd', timeout: 600)
  endforeach
  # A sanitizer has memory of its own.
  if instrument == 'none'
    foreach tag : ['flood', 'scissors', 'large']
      test('icd memory ' + tag, stage_tests, args: '[' + tag + ']', env: driver_environment + {'RETRIEVER_THREADS': '8'},
        depends: driver_files, suite: 'icd', timeout: 600)
    endforeach
  endif

  test('icd library', python, args: [files('test_library.py'), driver, icd_tests], depends: driver_files,
    env: driver_environment, suite: 'icd', timeout: 120)
  test('icd same bytes', python, args: [files('test_same_bytes.py'), icd_scenes], depends: driver_files,
    env: driver_environment, suite: 'icd', timeout: 600)
  test('icd fast paths', python, args: ['-B', files('test_fast_paths.py'), random_scenes], depends: driver_files,
    env: driver_environment, suite: 'icd', timeout: 900)
  run_target('renew-hashes', command: [python, files('test_same_bytes.py'), icd_scenes, '--renew'],
    depends: driver_files, env: driver_environment)
endif

api_tests = executable('api_tests',
  glsl.process('shaders/gather.comp', 'shaders/screen.vert', 'shaders/add_input.frag', 'shaders/constant.frag',
    'shaders/early_discard.frag', 'shaders/feedback.frag', 'shaders/read_depth.frag'),
  glsl.process('shaders/reverse_texels.comp', 'shaders/variable_counts.comp', 'shaders/words.frag',
    'shaders/float_extremes.comp'),
  'support/fixture.cpp',
  'commands/test_attachment_bounds.cpp',
  'commands/test_feedback_loops.cpp',
  'commands/test_queries.cpp',
  'commands/test_recording.cpp',
  'commands/test_render_passes.cpp',
  'descriptors/test_descriptors.cpp',
  'descriptors/test_storage_formats.cpp',
  'descriptors/test_variable_counts.cpp',
  'device/test_allocation.cpp',
  'device/test_device.cpp',
  'pipeline/test_pipeline_cache.cpp',
  'sync/test_queues.cpp',
  'sync/test_sharing.cpp',
  'sync/test_synchronization.cpp',
  include_directories: tests_root, link_with: icd_support, dependencies: [client, catch2],
  override_options: test_options)
test('icd api', api_tests, depends: driver_files, env: driver_environment, suite: 'icd', timeout: 300)
foreach tier : ['interpreter', 'baseline', 'jit']
  test('icd api ' + tier, api_tests, args: '[every tier]', depends: driver_files,
    env: driver_environment + {'RETRIEVER_TIER': tier}, suite: 'icd', timeout: 300)
endforeach

foreach part : ['hiding', 'identity']
  test('icd ' + part, python, args: ['-B', '-m', 'unittest', 'test_' + part],
    workdir: meson.current_source_dir() / 'device', depends: driver_files, suite: 'icd', timeout: 300,
    env: driver_environment + {'DRIVER': driver.full_path(), 'REGISTRY': vulkan_registry})
endforeach

test('icd unread', python, suite: 'icd', timeout: 120,
  args: ['-B', files('test_unread.py'), vulkan_registry, meson.project_source_root() / 'src'])
