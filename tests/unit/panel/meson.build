panel_fixture = static_library('panel-fixture', 'fixture.c', dependencies: [cmocka, core_dep, picture_dep])

foreach name : [
  'ages',
  'clock',
  'conditions',
  'content',
  'follow',
  'labels',
  'last_frame',
  'night',
  'notifications',
  'pages',
  'properties',
  'refusals',
  'reload',
  'rotation',
  'saving',
  'settings',
  'showing',
  'toggle',
]
  unit_tests += {
    'panel-' + name: executable(
      'test-panel-' + name,
      'test_@0@.c'.format(name),
      c_args: rounds_argument,
      link_with: panel_fixture,
      dependencies: [cmocka, core_dep, picture_dep.partial_dependency(includes: true)],
    ),
  }
endforeach
