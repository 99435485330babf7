handler_libraries = []
foreach isa, arguments : isa_variants
  handler_libraries += static_library('handlers_' + isa,
    'element_wise_handlers.cpp', 'memory_handlers.cpp', 'movement_handlers.cpp',
    # Handlers pass control among themselves with the vector registers in use: see leave_vector_code.
    cpp_args: arguments + cpp.get_supported_arguments('-mno-vzeroupper', '-fno-trapping-math'),
    include_directories: source_root)
endforeach

jit_library = static_library('jit',
  'interpreter.cpp', 'lifetimes.cpp', 'session.cpp',
  link_whole: handler_libraries, dependencies: [ir_room, dl])
jit_room = declare_dependency(link_with: jit_library, dependencies: [ir_room, dl])
