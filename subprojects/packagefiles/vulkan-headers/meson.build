project('vulkan-headers', version: '1.4.363')

headers = declare_dependency(include_directories: include_directories('include', is_system: true))
registry = meson.current_source_dir() / 'registry/vk.xml'
