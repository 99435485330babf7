base_sources += files(
  'allowance.cpp',
  'clock.cpp',
  'cpu.cpp',
  'file.cpp',
  'library.cpp',
  'mapping.cpp',
  'process.cpp',
  'thread.cpp',
  'write_signals.cpp',
)

# The module that holds LLVM links nothing else of the driver.
os_module_sources = files('own_pages.cpp')
