manifest_folder = get_option('datadir') / 'vulkan/icd.d'
installed_manifest = custom_target('installed_manifest',
  input: meson.project_source_root() / 'icd.json', output: 'retriever_icd.json', capture: true,
  command: [python, '-B', files('manifest.py'), '@INPUT@',
    get_option('prefix') / get_option('libdir'), get_option('prefix') / manifest_folder],
  install: true, install_dir: manifest_folder)

# All that is built to be installed.
installed_targets = [driver, orc_module, installed_manifest, retriever_command]
alias_target('installed', installed_targets)
