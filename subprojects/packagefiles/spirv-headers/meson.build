project('spirv-headers', version: '1.4.363')

headers = declare_dependency(include_directories: include_directories('include', is_system: true))
