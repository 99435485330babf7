llvm_config = find_program('llvm-config-19', 'llvm-config', version: ['>= 19', '< 20'])
llvm_headers = run_command(llvm_config, '--includedir', check: true).stdout().strip()
llvm_archives = run_command(llvm_config, '--link-static', '--libfiles', 'orcjit', 'native', check: true).stdout().split()

# LLVM calls zlib and zstd only for compressed debug sections and profiles. The module has neither, so it needs neither.
no_compression = []
foreach symbol : ['compress2', 'compressBound', 'crc32', 'uncompress', 'ZSTD_CCtx_setParameter', 'ZSTD_compress2',
    'ZSTD_compressBound', 'ZSTD_createCCtx', 'ZSTD_decompress', 'ZSTD_freeCCtx', 'ZSTD_getErrorName', 'ZSTD_isError']
  no_compression += '-Wl,--defsym=@0@=retriever_no_compression'.format(symbol)
endforeach

# LLVM's arc4random is all that would need glibc 2.36, which Ubuntu 22.04 does not have.
own_random = ['-Wl,--defsym=arc4random=retriever_random']

# LLVM is linked in with its symbols hidden: it opens quicker, and cannot meet another LLVM in the process.
llvm = declare_dependency(
  include_directories: include_directories(llvm_headers, is_system: true),
  compile_args: run_command(llvm_config, '--has-rtti', check: true).stdout().strip() == 'YES' ? [] : ['-fno-rtti'],
  link_args: llvm_archives + no_compression + own_random + ['-Wl,--gc-sections'])

orc_sources = files(
  'access_groups.cpp', 'emit_access_group.cpp', 'emit_cross_lane.cpp', 'emit_element_wise.cpp', 'emit_function.cpp',
  'emit_memory.cpp', 'emit_small_array.cpp', 'emitter.cpp', 'link.cpp', 'module.cpp', 'rows.cpp', 'small_arrays.cpp')
