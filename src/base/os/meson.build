base_sources += files(
  'allowance.cpp',
  'cgroup.cpp',
  'clock.cpp',
  'cpu.cpp',
  'file.cpp',
  'library.cpp',
  'mapping.cpp',
  'process.cpp',
  'processor.cpp',
  'socket.cpp',
  'stack.cpp',
  'thread.cpp',
  'write_signals.cpp',
)

# The module that holds LLVM links nothing else of the driver.
os_module_library = static_library('os_module', 'abandoning.cpp', 'own_pages.cpp', include_directories: source_root,
  cpp_args: instrument == 'none' ? [] : ['-fno-sanitize=all'])
os_module_arguments = []
foreach symbol : ['pthread_mutex_lock', 'pthread_rwlock_rdlock', 'pthread_rwlock_wrlock', '__cxa_guard_acquire',
    '__cxa_guard_release']
  os_module_arguments += '-Wl,--wrap=' + symbol
endforeach
os_for_module = declare_dependency(link_whole: os_module_library, link_args: os_module_arguments)
