api_tests = executable('api_tests',
  glsl.process('shaders/gather.comp', 'shaders/screen.vert', 'shaders/add_input.frag', 'shaders/constant.frag',
    'shaders/early_discard.frag', 'shaders/feedback.frag', 'shaders/read_depth.frag'),
  'fixture.cpp', 'test_allocation.cpp', 'test_descriptors.cpp', 'test_device.cpp', 'test_feedback_loops.cpp',
  'test_queries.cpp', 'test_recording.cpp', 'test_render_passes.cpp', 'test_synchronization.cpp',
  include_directories: tests_root, dependencies: [client, catch2], override_options: test_options)

if is_variable('driver_environment')
  test('icd api', api_tests, depends: driver_files, env: driver_environment, suite: 'icd', timeout: 300)
endif
