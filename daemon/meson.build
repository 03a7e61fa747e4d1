daemon_include = include_directories('.')

# Lowest first: a folder may include only those before it.
subdir('loop')
subdir('expression')
subdir('config')
subdir('value')
subdir('machine')
subdir('panel')
subdir('keys')
subdir('hardware')
subdir('mqtt')
subdir('state')
subdir('homeassistant')
subdir('node')
subdir('identify')
subdir('doctor')
subdir('trial')

# Everything but the program's entry, so that the tests can link it too.
core_dependencies = [common_dep, segpanel_dep, text_dep, libsystemd, lua, pcre2, threads]
core_dep = declare_dependency(
  link_with: static_library(
    'segpanel-core',
    loop_sources,
    expression_sources,
    config_sources,
    value_sources,
    machine_sources,
    panel_sources,
    keys_sources,
    hardware_sources,
    mqtt_sources,
    state_sources,
    homeassistant_sources,
    node_sources,
    identify_sources,
    doctor_sources,
    trial_sources,
    include_directories: daemon_include,
    dependencies: core_dependencies,
  ),
  include_directories: daemon_include,
  dependencies: core_dependencies,
)

segpaneld = executable(
  'segpaneld',
  files('main.c', 'options.c', 'service.c'),
  dependencies: core_dep,
  install: true,
)

install_data(
  'segpaneld.bash',
  rename: 'segpaneld',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
