# What segpaneld and segpanelctl share. It knows nothing of chips.
subdir('base')
subdir('protocol')
subdir('ini')
subdir('broker')

common_dependencies = [jansson, mosquitto, utf8proc, libm]
common_dep = declare_dependency(
  link_with: static_library(
    'segpanel-common',
    base_sources + protocol_sources + ini_sources + broker_sources,
    dependencies: common_dependencies,
  ),
  include_directories: include_directories('.'),
  dependencies: common_dependencies,
)
