if not get_option('dashboard')
  subdir_done()
endif

node = find_program('node')
npm = find_program('npm')

custom_target(
  'dashboard',
  input: 'bundle/bundle.js',
  output: 'www',
  depfile: 'www.d',
  command: [node, '@INPUT@', npm, '@PRIVATE_DIR@', '@OUTPUT@', '@DEPFILE@'],
  build_by_default: true,
)
install_subdir(
  meson.current_build_dir() / 'www',
  install_dir: get_option('datadir') / 'segpanel/dashboard',
  strip_directory: true,
)

setup_dir = get_option('prefix') / get_option('datadir') / 'segpanel/setup'
install_data(
  'setup/add-topics.awk',
  'setup/changes.sh',
  'setup/keep-logins.awk',
  'setup/listeners.sh',
  'setup/probes.sh',
  'setup/upgrade.sh',
  install_dir: setup_dir,
)
install_data('setup/segpanel-dashboard-setup', install_dir: setup_dir, install_mode: 'rwxr-xr-x')
install_symlink(
  'segpanel-dashboard-setup',
  install_dir: get_option('sbindir'),
  pointing_to: setup_dir / 'segpanel-dashboard-setup',
)
