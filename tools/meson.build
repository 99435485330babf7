# The `retriever` command. It needs only the C and C++ runtimes: `info` opens the loader when it runs.
tools_root = include_directories('.')

trace_reader_sources = files('trace/encoding.cpp', 'trace/reader.cpp')
trace_reader = declare_dependency(include_directories: tools_root,
  link_with: static_library('trace_reader', trace_reader_sources, dependencies: json))

page_template = custom_target('page_template',
  input: ['page/page.html', 'page/page.css', 'page/elements.js', 'page/table.js', 'page/geometry.js',
    'page/layout.js', 'page/page.js'],
  output: 'page_template.hpp',
  command: [python, '-B', files('page/embed.py'), '@OUTPUT@', '@INPUT@'])

command_build = configure_file(output: 'command_build.hpp', configuration: {
  'RETRIEVER_VERSION': '"@0@"'.format(meson.project_version()),
  'RETRIEVER_BUILD': '"@0@, @1@ @2@"'.format(get_option('buildtype'), cpp.get_id(), cpp.version()),
  'RETRIEVER_BINDIR': '"@0@"'.format(get_option('prefix') / get_option('bindir')),
  'RETRIEVER_DATADIR': '"@0@"'.format(get_option('prefix') / get_option('datadir'))})

retriever_command = executable('retriever', page_template,
  'command/info.cpp', 'command/main.cpp', 'command/manifest.cpp', 'command/outputs.cpp', 'command/run.cpp',
  'command/view.cpp',
  dependencies: [dl, jit_room, json, trace_reader, vulkan_headers], link_args: '-Wl,--gc-sections', install: true)
install_man('retriever.1')
