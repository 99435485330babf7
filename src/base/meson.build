base_sources = files(
  'arena.cpp',
  'buffer.cpp',
  'error.cpp',
  'hash.cpp',
  'log.cpp',
  'settings.cpp',
  'task_log.cpp',
  'worker_pool.cpp',
)
subdir('os')

base_library = static_library('base', base_sources,
  include_directories: source_root, dependencies: [xxhash, threads, dl])
base_room = declare_dependency(link_with: base_library, include_directories: source_root, dependencies: [threads, dl])

# The arguments that compile a source for each instruction set: see isa_target.hpp.
isa_variants = {
  'sse4': ['-DRETRIEVER_ISA=sse4', '-DRETRIEVER_ISA_LEVEL=0'],
  'avx2': ['-DRETRIEVER_ISA=avx2', '-DRETRIEVER_ISA_LEVEL=1'],
  'avx512': ['-DRETRIEVER_ISA=avx512', '-DRETRIEVER_ISA_LEVEL=2'],
}
