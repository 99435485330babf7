x11_clients = [dependency('xcb'), dependency('x11')]

wsi_room_tests = executable('wsi_room_tests', 'test_room.cpp',
  dependencies: [wsi_room, catch2, x11_clients], override_options: test_options)
test('wsi room', wsi_room_tests, suite: 'wsi')

# Ordinary Vulkan clients. The headless one is linked to no library of a window system.
wsi_fixture = static_library('wsi_fixture', 'fixture.cpp', dependencies: client, override_options: test_options)
wsi_headless_tests = executable('wsi_headless_tests', 'test_headless.cpp',
  link_with: wsi_fixture, dependencies: [client, catch2], override_options: test_options)
wsi_x11_tests = executable('wsi_x11_tests', 'test_x11.cpp', 'x_window.cpp',
  link_with: wsi_fixture, dependencies: [client, catch2, x11_clients], override_options: test_options)
wsi_wayland_tests = executable('wsi_wayland_tests', 'test_wayland.cpp', 'weston_window.cpp',
  link_with: wsi_fixture, dependencies: [client, catch2, dependency('wayland-client'), dependency('threads')],
  override_options: test_options)

test('wsi headless', wsi_headless_tests, depends: driver_files, env: driver_environment, suite: 'wsi', timeout: 120)
# Debian's vkcube cannot load a driver that needs a sanitizer's runtime.
wsi_classes = ['Headless', 'Windows', 'Wayland'] + (instrument == 'none' ? ['Cube', 'WaylandCube'] : [])
test('wsi programs', python,
  args: ['-B', files('test_programs.py'), driver, wsi_headless_tests, wsi_x11_tests, wsi_wayland_tests,
    wsi_classes],
  depends: driver_files, env: driver_environment, suite: 'wsi', timeout: 600)
