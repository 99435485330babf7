# The target NAME is the program NAME_fuzzer, with seeds that the build makes in NAME_seeds/ and with the inputs that
# once failed in findings/NAME/. It is a fuzzer where `instrument` is address, and elsewhere it only replays files.
fuzz_engine = declare_dependency(link_with: static_library('replay', 'replay.cpp', override_options: test_options))
if instrument == 'address'
  fuzz_engine = declare_dependency(link_args: '-fsanitize=fuzzer')
endif

cache_writer = executable('write_cache_seeds', 'write_cache_seeds.cpp',
  glsl.process('../tests/icd/shaders/screen.vert', '../tests/icd/shaders/constant.frag'),
  dependencies: client, override_options: test_options)

fuzz_targets = {
  'spirv': {
    'sources': ['spirv.cpp', 'spirv_layout.cpp', 'spirv_mutator.cpp'],
    'dependencies': [raster_room, spirv_room, spirv_headers],
    'seeds': [python, files('write_spirv_seeds.py'), meson.project_source_root(), glslang, spirv_as, '@OUTPUT@'],
  },
  'pipeline_cache': {
    'sources': ['pipeline_cache.cpp'],
    'dependencies': [exec_room, declare_dependency(link_whole: icd_library)],
    'seeds': [cache_writer, '@OUTPUT@'],
  },
  'shader_binary': {
    'sources': ['shader_binary.cpp'],
    'dependencies': [exec_room, declare_dependency(link_with: icd_library)],
    'seeds': [python, files('write_binary_seeds.py', '../tests/icd/pipeline/shader-binary-1.hex'), '@OUTPUT@'],
  },
  'trace': {
    'sources': ['trace.cpp'],
    'dependencies': [trace_reader, json],
    'seeds': [python, files('write_trace_seeds.py', '../tests/debug/version-1.jsonl'), '@OUTPUT@'],
  },
}

foreach name, target : fuzz_targets
  fuzzer = executable(name + '_fuzzer', target['sources'], dependencies: [target['dependencies'], fuzz_engine])
  seeds = custom_target(name + '_seeds', output: name + '_seeds', command: target['seeds'], depends: driver_files,
    env: driver_environment + {'RETRIEVER_TIER': 'jit'}, build_by_default: true)
  findings = fs.is_dir('findings' / name) ? [meson.current_source_dir() / 'findings' / name] : []
  test('fuzz ' + name, fuzzer, args: ['-runs=0', seeds.full_path(), findings], depends: seeds,
    env: {'RETRIEVER_CACHE': 'off', 'RETRIEVER_TIER': 'baseline'}, suite: 'faults', timeout: 300)
endforeach
