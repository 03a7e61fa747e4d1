# Every file in boards/ is built in. The depfile makes a new one count without being listed.
board_files = custom_target(
  output: 'board_files.c',
  depfile: 'board_files.d',
  command: [files('embed-boards.sh'), meson.project_source_root() / 'boards', '@OUTPUT@', '@DEPFILE@'],
)

config_sources = [board_files] + files(
  'actions.c',
  'boards.c',
  'builder.c',
  'chips.c',
  'clock_format.c',
  'config.c',
  'describe.c',
  'digits.c',
  'entries.c',
  'follow_loops.c',
  'follow_path.c',
  'follow_steps.c',
  'inherit.c',
  'keys.c',
  'lamps.c',
  'layout.c',
  'leds.c',
  'pages.c',
  'panels.c',
  'sharing.c',
  'warnings.c',
)
