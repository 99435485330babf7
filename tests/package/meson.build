bystander = executable('bystander', 'bystander.cpp', dependencies: client, override_options: test_options)
side_by_side = executable('side_by_side', 'side_by_side.cpp', glsl.process('shaders/powers.comp'),
  dependencies: client, override_options: test_options)

# An instrumented driver needs more than the runtimes, and is never packaged.
if instrument == 'none' and get_option('b_sanitize') == 'none' and not get_option('b_coverage')
  test('package', python, args: [files('test_package.py'), meson.project_build_root(), bystander, side_by_side],
    depends: installed_targets, suite: 'package', timeout: 600)
endif
