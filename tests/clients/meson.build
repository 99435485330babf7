test('client_comparison', python, args: ['-B', '-m', 'unittest', 'test_comparison'],
  workdir: meson.current_source_dir(), suite: 'clients')

# These programs cannot load a driver that needs a sanitizer's runtime.
if instrument == 'none'
  test('clients', python, args: ['-B', '-m', 'unittest', 'test_clients'], workdir: meson.current_source_dir(),
    env: driver_environment, depends: driver_files, suite: 'clients', timeout: 600)
endif
