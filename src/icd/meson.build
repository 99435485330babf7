icd_generated = custom_target('icd_generated',
  input: [vulkan_registry, 'advertised.txt', 'needs.txt', 'released.txt', meson.project_source_root() / 'icd.json'],
  output: ['api.hpp', 'extended_properties.hpp', 'structure_types.hpp', 'entry_points.cpp', 'tables.cpp',
    'needs.cpp', 'retriever_icd.json'],
  command: [python, '-B', files('generator/generate.py'), '@INPUT@', '@OUTDIR@'],
  depend_files: ['generator/commands.py', 'generator/needs.py', 'generator/registry.py', 'generator/structures.py'])

icd_sources = files(
  'dispatch.cpp',
  'failure.cpp',
  'object.cpp',
  'shared_file.cpp',
)
subdir('device')
subdir('memory')
subdir('descriptors')
subdir('pipeline')
subdir('commands')
subdir('sync')
subdir('present')
subdir('checks')

icd_library = static_library('icd', icd_generated, icd_sources,
  cpp_args: '-DRETRIEVER_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [exec_room, spirv_room, wsi_room])

# It stays loaded when its last instance goes, so a process reads the settings, and loads the compiler, once.
driver = shared_library('vulkan_retriever', link_whole: icd_library, dependencies: [exec_room, spirv_room, wsi_room],
  link_args: ['-Wl,--gc-sections', '-Wl,-z,nodelete',
    '-Wl,--version-script=' + (meson.current_source_dir() / 'exports.map')],
  link_depends: 'exports.map', install: true)
# Names the library beside it, in whichever folder it is built.
driver_manifest = meson.current_build_dir() / 'retriever_icd.json'
