icd_sources += files(
  'present_commands.cpp',
  'surface.cpp',
  'swapchain.cpp',
)
