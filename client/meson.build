client_library = static_library('client',
  'api.cpp', 'buffer.cpp', 'commands.cpp', 'descriptors.cpp', 'device.cpp', 'extensions.cpp', 'image.cpp',
  'geometry.cpp', 'instance.cpp', 'libraries.cpp', 'picture.cpp', 'pipeline.cpp', 'shader_objects.cpp',
  'state_commands.cpp',
  include_directories: '..', cpp_args: '-DVK_NO_PROTOTYPES', dependencies: [vulkan_headers, libpng, dl])
client = declare_dependency(link_with: client_library, include_directories: '..',
  compile_args: '-DVK_NO_PROTOTYPES', dependencies: [vulkan_headers, threads])

compare_pictures = executable('compare_pictures', 'compare_pictures.cpp', dependencies: client)

# glsl.process('lit.vert') makes "lit.vert.h", which defines the words as shaders::lit_vert; spirv_assembly likewise.
# The target is Vulkan 1.1 unless extra_args names another.
embed_shader_path = meson.current_source_dir() / 'embed_shader.py'
glsl = generator(python, output: '@PLAINNAME@.h', depfile: '@PLAINNAME@.d',
  arguments: [embed_shader_path, '@INPUT@', '@OUTPUT@', glslang.full_path(), '--quiet', '--depfile', '@DEPFILE@',
    '@EXTRA_ARGS@'])
spirv_assembly = generator(python, output: '@PLAINNAME@.h',
  arguments: [embed_shader_path, '@INPUT@', '@OUTPUT@', spirv_as.full_path(), '@EXTRA_ARGS@'])
