project('retriever', 'cpp',
  version: '0.2.0',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2'])

cpp = meson.get_compiler('cpp')
fs = import('fs')
python = find_program('python3')

# The compiler never fuses arithmetic: results must not depend on the instruction set.
add_project_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-strict-aliasing',
  '-fvisibility=hidden', '-fvisibility-inlines-hidden', '-ffunction-sections', '-fdata-sections',
  '-Wno-missing-field-initializers', '-Wno-psabi', language: 'cpp')

if get_option('narrow_avx512')
  add_project_arguments('-DRETRIEVER_NARROW_AVX512', language: 'cpp')
endif

instrument = get_option('instrument')
if instrument != 'none'
  # The check of indirect calls reads the bytes before a function, and generated code has none.
  sanitizers = instrument == 'thread' ? ['-fsanitize=thread'] : ['-fsanitize=address,undefined,fuzzer-no-link',
    '-fno-sanitize=function,vptr', '-fno-sanitize-recover=all']
  add_project_arguments(sanitizers, '-gline-tables-only', '-fno-omit-frame-pointer', '-D_GLIBCXX_ASSERTIONS',
    language: 'cpp')
  add_project_link_arguments(sanitizers, language: 'cpp')
  if instrument == 'thread'
    # Some tests replace operator new, which the static runtime does not allow.
    runtime = run_command(meson.get_compiler('cpp').cmd_array(), '-print-file-name=libclang_rt.tsan-x86_64.so',
      check: true).stdout().strip()
    add_project_link_arguments('-shared-libsan', '-Wl,-rpath,' + fs.parent(runtime), language: 'cpp')
  endif
endif

subdir('dependencies')
subdir('src')
subdir('tools')
subdir('packaging')
if get_option('clients')
  subdir('client')
  subdir('demo')
  subdir('bench')
  subdir('tests')
  subdir('fuzz')
endif
