icd_sources += files(
  'event.cpp',
  'fence.cpp',
  'payload.cpp',
  'queue.cpp',
  'queue_commands.cpp',
  'queue_families.cpp',
  'scheduler.cpp',
  'semaphore.cpp',
)
