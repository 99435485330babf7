icd_sources += files(
  'event.cpp',
  'fence.cpp',
  'queue.cpp',
  'queue_commands.cpp',
  'semaphore.cpp',
)
