version_argument = '-DRETRIEVER_VERSION="@0@"'.format(meson.project_version())

handler_libraries = []
foreach isa, arguments : isa_variants
  handler_libraries += static_library('handlers_' + isa,
    'interpreter/element_wise_handlers.cpp', 'interpreter/memory_handlers.cpp', 'interpreter/movement_handlers.cpp',
    # Handlers pass control among themselves with the vector registers in use: see leave_vector_code.
    cpp_args: arguments + cpp.get_supported_arguments('-mno-vzeroupper', '-fno-trapping-math'),
    include_directories: source_root)
endforeach

jit_sources = files(
  'background.cpp',
  'compiler.cpp',
  'elf_image.cpp',
  'executable.cpp',
  'module_loader.cpp',
  'session.cpp',
  'tiered_routine.cpp',
)
subdir('interpreter')
subdir('baseline')
subdir('cache')

jit_library = static_library('jit', jit_sources,
  cpp_args: version_argument,
  link_whole: handler_libraries, dependencies: ir_room)
jit_room = declare_dependency(link_with: jit_library, dependencies: ir_room)

subdir('orc')
# LLVM's headers change their behaviour under a sanitizer, and would no longer agree with its archives.
as_llvm_was_built = instrument == 'none' ? [] : ['-fno-sanitize=all']
orc_module = shared_module('retriever_orc', orc_sources,
  # Like LLVM, the module runs no destructor when a compile is abandoned.
  cpp_args: [version_argument, as_llvm_was_built, '-fno-exceptions', '-funwind-tables'],
  include_directories: source_root, dependencies: [llvm, os_for_module],
  override_options: ['optimization=1'], install: true,
  link_depends: ['orc/constructors.ld', 'orc/exports.map'],
  # LLVM has empty functions. lld keeps their unwind entries, each of which hides that of the next function, and an
  # abandoned compile could not pass through those. The GNU linker drops them.
  link_args: ['-fuse-ld=bfd', '-Wl,--version-script=' + meson.current_source_dir() / 'orc/exports.map',
    '-Wl,--script=' + meson.current_source_dir() / 'orc/constructors.ld',
    as_llvm_was_built, '-Wl,--build-id', '-Wl,-z,defs', '-Wl,-z,nodelete', '-Wl,--wrap=__cxa_atexit'])
