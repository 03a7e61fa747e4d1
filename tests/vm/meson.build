executable(
  'bridge',
  files('bridge/buses.c', 'bridge/devices.c', 'bridge/lines.c', 'bridge/main.c'),
  dependencies: [segpanel_internals_dep, core_dep],
)
executable('keypad', 'keypad.c', dependencies: dependency('libevdev'))
