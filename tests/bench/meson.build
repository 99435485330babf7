test('bench', python, args: ['-B', '-m', 'unittest', 'discover', '-s', meson.current_source_dir()],
  env: {'COMPARE_PICTURES': compare_pictures.full_path()}, depends: compare_pictures, timeout: 300)
