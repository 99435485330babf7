test('cts_runs', python, args: ['-B', '-m', 'unittest', 'discover', '-s', meson.current_source_dir()], timeout: 300)
