debug_support = static_library('debug_support', 'debug_utils.cpp',
  include_directories: tests_root, dependencies: client, override_options: test_options)

broken = executable('broken', 'broken.cpp', 'grass.cpp',
  glsl.process('shaders/grass.frag', 'shaders/grass.vert', 'shaders/gust.comp'),
  include_directories: tests_root, link_with: debug_support, dependencies: client, override_options: test_options)

later_stages = executable('later_stages', 'later_stages.cpp',
  glsl.process('shaders/halves.geom', 'shaders/moved.tesc', 'shaders/moved.tese', 'shaders/plain.frag',
    'shaders/plain.vert'),
  dependencies: client, override_options: test_options)

rule_tests = executable('rule_tests', 'lab.cpp', 'checks/test_draw_rules.cpp', 'checks/test_image_rules.cpp', 'checks/test_input_rules.cpp',
  'checks/test_output_rules.cpp', 'checks/test_pass_rules.cpp', 'checks/test_resource_rules.cpp',
  'checks/test_stage_rules.cpp',
  glsl.process('shaders/moved.geom', 'shaders/moved.tesc', 'shaders/moved.tese', 'shaders/of_lines.geom'),
  glsl.process('shaders/bindless.comp', 'shaders/gust.comp', 'shaders/input.frag', 'shaders/pair.comp',
    'shaders/plain.frag', 'shaders/plain.vert', 'shaders/pushed.comp', 'shaders/sampled.comp', 'shaders/sampling.frag',
    'shaders/screen.vert', 'shaders/stored.comp', 'shaders/texels.comp', 'shaders/two_outputs.frag',
    'shaders/wide.vert'),
  include_directories: tests_root, link_with: debug_support, dependencies: [client, catch2],
  override_options: test_options)
foreach tier : ['auto', 'jit']
  test('debug rules ' + tier, rule_tests, env: driver_environment + {'RETRIEVER_DEBUG': 'check', 'RETRIEVER_TIER': tier},
    depends: driver_files, suite: 'debug', timeout: 300)
endforeach

foreach part : ['checks', 'command', 'outputs', 'page', 'trace', 'view']
  test('debug ' + part, python, args: ['-B', '-m', 'unittest', 'test_' + part], workdir: meson.current_source_dir(),
    env: driver_environment + {'BROKEN': broken.full_path(), 'COMMAND': retriever_command.full_path(),
      'LATER_STAGES': later_stages.full_path()},
    depends: [broken, later_stages, driver_files, retriever_command], suite: 'debug', timeout: 300)
endforeach
