test('texture', executable('texture_tests',
  'compressed/test_compressed.cpp', 'sampling/test_filtering.cpp', 'sampling/test_texel_access.cpp', 'transfer/test_transfers.cpp',
  include_directories: tests_root, dependencies: [texture_room, catch2], override_options: test_options),
  timeout: 300)

# astcenc gives 16-bit floats only in OpenEXR files, which zlib unpacks.
test('texture astc', executable('astc_tests', 'compressed/astcenc.cpp', 'compressed/test_astc.cpp',
  include_directories: tests_root, dependencies: [texture_room, catch2, dependency('zlib')],
  override_options: test_options), depends: orc_module, timeout: 300)
