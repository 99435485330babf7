base_tests = executable('base_tests', 'test_base.cpp', 'test_split_range.cpp',
  'os/test_cgroup.cpp', 'os/test_files.cpp', 'os/test_mapping.cpp', 'os/test_processor.cpp', 'os/test_stack.cpp',
  include_directories: tests_root, dependencies: [base_room, catch2], override_options: test_options)
test('base', base_tests)

# A sanitizer's runtime takes locks of its own.
if instrument == 'none'
  test('base abandoning', executable('abandoning_tests', 'os/test_abandoning.cpp',
    include_directories: source_root, dependencies: [os_for_module, threads, catch2], override_options: test_options))
endif
