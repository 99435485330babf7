test('bench', python, args: ['-B', '-m', 'unittest', 'discover', '-s', meson.current_source_dir()],
  env: {'COMPARE_PICTURES': compare_pictures.full_path()}, depends: compare_pictures, timeout: 300)

block_encoder_tests = executable('block_encoder_tests', 'test_block_encoders.cpp', block_encoders,
  dependencies: [client, catch2], override_options: test_options)
test('bench block encoders', block_encoder_tests, depends: driver_files, env: driver_environment)
