segpanelctl = executable(
  'segpanelctl',
  files(
    'client.c',
    'commands.c',
    'connect.c',
    'digits.c',
    'events.c',
    'explain.c',
    'fleet.c',
    'main.c',
    'output.c',
    'pages.c',
    'report.c',
    'roll_call.c',
    'settings.c',
    'shapes.c',
    'table.c',
    'target.c',
    'terminal.c',
    'topic.c',
    'values.c',
    'watch.c',
  ),
  dependencies: common_dep,
  install: true,
)

install_data(
  'segpanelctl.bash',
  rename: 'segpanelctl',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
