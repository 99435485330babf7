# The wrap lets debug_utils.cpp add its extension to the client's instance.
broken = executable('broken', 'broken.cpp', 'debug_utils.cpp', 'grass.cpp',
  glsl.process('shaders/grass.frag', 'shaders/grass.vert', 'shaders/gust.comp'),
  include_directories: tests_root, dependencies: client, link_args: '-Wl,--wrap=_ZN6client6loaderEv',
  override_options: test_options)

test('debug', python, args: ['-B', '-m', 'unittest', 'discover', '-s', meson.current_source_dir()],
  env: driver_environment + {'BROKEN': broken.full_path()}, depends: [broken, driver_files], timeout: 300)
