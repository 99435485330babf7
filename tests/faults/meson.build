fault_scene = declare_dependency(include_directories: tests_root, dependencies: client,
  link_with: static_library('fault_scene', 'scene.cpp',
    glsl.process('shaders/churn.comp', 'shaders/churn.frag', 'shaders/churn.vert', '../icd/shaders/screen.vert'),
    glsl.process('shaders/churn.geom', 'shaders/churn.tesc', 'shaders/churn.tese', 'shaders/churn_barrier.tesc'),
    include_directories: tests_root, dependencies: client, override_options: test_options))

fault_tests = executable('fault_tests', spirv_assembly.process('shaders/named.spvasm'),
  'test_modules.cpp', 'test_regions.cpp', 'test_threads.cpp', 'test_timeout.cpp',
  dependencies: [fault_scene, catch2, spirv_headers], override_options: test_options)
host_tests = executable('host_tests', glsl.process('shaders/deep.comp'),
  'test_cores.cpp', 'test_forks.cpp', 'test_stacks.cpp',
  dependencies: [fault_scene, catch2], override_options: test_options)
out_of_memory = executable('out_of_memory', 'out_of_memory.cpp',
  dependencies: [fault_scene, catch2], override_options: test_options)
forbid = executable('forbid', 'forbid.cpp', override_options: test_options)
reload = executable('reload', 'reload.cpp', dependencies: fault_scene, override_options: test_options)

# Name, program, arguments, settings.
fault_runs = [
  ['modules', fault_tests, '[modules]', {}],
  ['regions', fault_tests, '[regions]', {}],
  ['threads', fault_tests, '[threads]', {'RETRIEVER_THREADS': '4'}],
  ['threads checked', fault_tests, '[threads]', {'RETRIEVER_THREADS': '3', 'RETRIEVER_DEBUG': 'check'}],
  ['stopped', fault_tests, '[stopped]', {'RETRIEVER_TIMEOUT_MS': '100'}],
  # An abandoned compile leaks, so LLVM's allocations have a test of their own.
  ['out of memory', out_of_memory, [], {'RETRIEVER_TIER': 'baseline', 'RETRIEVER_THREADS': '2'}],
  ['cores', host_tests, '[cores]', {'RETRIEVER_THREADS': '3'}],
  ['sandbox', python, [files('test_sandbox.py'), forbid, icd_tests], {}],
  ['tools', python, [files('test_tools.py'), reload], {}],
  # The C library counts the freed blocks in a thread's cache as used.
  ['reload', reload, '1000',
    {'RETRIEVER_TIER': 'jit', 'RETRIEVER_THREADS': '3', 'GLIBC_TUNABLES': 'glibc.malloc.tcache_count=0'}],
]
foreach tier, threads : {'auto': '2', 'jit': '3', 'baseline': '1', 'interpreter': '2'}
  fault_runs += [['timeout ' + tier, fault_tests, '[timeout]',
    {'RETRIEVER_TIMEOUT_MS': '100', 'RETRIEVER_TIER': tier, 'RETRIEVER_THREADS': threads}]]
endforeach

# Sanitizers replace the same functions, need large stacks, and allow a forked child no threads.
if instrument == 'none'
  container = executable('container', 'container.cpp',
    dependencies: [client, catch2], override_options: test_options)
  compiler_out_of_memory = executable('compiler_out_of_memory', 'compiler_out_of_memory.cpp',
    dependencies: [fault_scene, catch2], override_options: test_options)
  fault_runs += [
    ['container', container, [], {}],
    ['compiler out of memory', compiler_out_of_memory, [], {'RETRIEVER_TIER': 'jit', 'RETRIEVER_CACHE': 'off'}],
    ['unwind tables', python, [files('test_unwind_tables.py'), orc_module], {}],
    ['files', python, [files('test_files.py'), host_tests], {}],
    # The loader alone keeps about 50 KiB there: the list of the device's extensions.
    ['stack limit', find_program('prlimit'), ['--stack=131072', host_tests, '*main thread*'], {}],
    ['forks', host_tests, '[forks]', {'RETRIEVER_THREADS': '3'}],
  ]
  foreach tier : ['auto', 'jit']
    fault_runs += [['stacks ' + tier, host_tests, '[stacks]', {'RETRIEVER_TIER': tier, 'RETRIEVER_THREADS': '3'}]]
  endforeach
endif

# A user's program has a sanitizer, and the driver that it loads has none.
foreach sanitizer : instrument == 'none' ? ['address', 'thread'] : []
  flag = '-fsanitize=' + sanitizer
  if cpp.links('int main() {}', args: flag, name: flag)
    sanitized = executable('reload_' + sanitizer, objects: reload.extract_objects('reload.cpp'), link_args: flag,
      dependencies: fault_scene)
    fault_runs += [['reload under ' + sanitizer, sanitized, '40', {'RETRIEVER_TIER': 'jit', 'RETRIEVER_THREADS': '3'}]]
  endif
endforeach

foreach run : fault_runs
  test('faults ' + run[0], run[1], args: run[2], env: driver_environment + run[3], depends: driver_files,
    suite: 'faults', timeout: 600)
endforeach

test('faults refusals', python, args: [files('test_refusals.py'), retriever_command, fault_tests],
  env: driver_environment, depends: driver_files, suite: 'faults', timeout: 600)
