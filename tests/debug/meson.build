broken = executable('broken', 'broken.cpp', 'debug_utils.cpp', 'grass.cpp',
  glsl.process('shaders/grass.frag', 'shaders/grass.vert', 'shaders/gust.comp'),
  include_directories: tests_root, dependencies: client, override_options: test_options)

foreach part : ['checks', 'command', 'page', 'trace', 'view']
  test('debug ' + part, python, args: ['-B', '-m', 'unittest', 'test_' + part], workdir: meson.current_source_dir(),
    env: driver_environment + {'BROKEN': broken.full_path(), 'COMMAND': retriever_command.full_path()},
    depends: [broken, driver_files, retriever_command], suite: 'debug', timeout: 300)
endforeach
