# Each dependency comes from the system when it is new enough, else from .deps/ (scripts/setup), else from its wrap.
unpacked = meson.project_source_root() / '.deps'
unpacked_headers = unpacked / 'headers/usr'

system_vulkan = dependency('vulkan', version: '>= 1.4.363', required: false)
vulkan_registry = ''
if system_vulkan.found()
  vulkan_registry = system_vulkan.get_variable('prefix') / 'share/vulkan/registry/vk.xml'
endif
if vulkan_registry != '' and fs.exists(vulkan_registry)
  vulkan_headers = system_vulkan.partial_dependency(compile_args: true, includes: true)
elif fs.is_dir(unpacked_headers)
  vulkan_headers = declare_dependency(
    include_directories: include_directories('../.deps/headers/usr/include', is_system: true))
  vulkan_registry = unpacked_headers / 'share/vulkan/registry/vk.xml'
else
  vulkan_headers = subproject('vulkan-headers').get_variable('headers')
  vulkan_registry = subproject('vulkan-headers').get_variable('registry')
endif

if cpp.has_header_symbol('spirv/unified1/spirv.h', 'SpvCapabilityUntypedPointersKHR') and cpp.has_header_symbol(
    'spirv/unified1/spirv.h', 'SpvOpToString', args: '-DSPV_ENABLE_UTILITY_CODE')
  spirv_headers = declare_dependency()
elif fs.is_dir(unpacked_headers)
  spirv_headers = declare_dependency(
    include_directories: include_directories('../.deps/headers/usr/include', is_system: true))
else
  spirv_headers = subproject('spirv-headers').get_variable('headers')
endif

spirv_tools = dependency('SPIRV-Tools', include_type: 'system')
# Used as a header alone, so it adds no library to the application's process.
xxhash = dependency('libxxhash').partial_dependency(compile_args: true, includes: true)
# Headers alone: the Wayland and X libraries are opened at run time.
wayland_headers = dependency('wayland-client').partial_dependency(compile_args: true, includes: true)
xcb_headers = dependency('xcb-shm').partial_dependency(compile_args: true, includes: true)
# Headers alone, for the retriever command.
json = dependency('nlohmann_json', include_type: 'system')
threads = dependency('threads')
dl = dependency('dl')

if get_option('clients')
  glslang = find_program('glslangValidator')
  spirv_as = find_program('spirv-as')
  libpng = dependency('libpng', include_type: 'system')

  catch2 = dependency('catch2-with-main', version: '>= 3', required: false, allow_fallback: false)
  if not catch2.found() and fs.is_dir(unpacked / 'catch2')
    catch2 = declare_dependency(
      include_directories: include_directories('../.deps/catch2/usr/include', is_system: true),
      link_args: [unpacked / 'catch2/usr/lib/libCatch2Main.a', unpacked / 'catch2/usr/lib/libCatch2.a'])
  elif not catch2.found()
    catch2 = subproject('catch2', default_options: ['tests=false', 'werror=false']).get_variable('catch2_with_main_dep')
  endif
endif
