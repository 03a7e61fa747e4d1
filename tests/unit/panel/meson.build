panel_fixture = static_library('panel-fixture', 'fixture.c', dependencies: [cmocka, core_dep, picture_dep])
panel_helpers = {'value_graphs': ['graph.c', 'graph_checks.c', 'graph_oracle.c']}

foreach name : [
  'ages',
  'brightness',
  'clock',
  'conditions',
  'content',
  'controls',
  'follow',
  'fourteen',
  'labels',
  'last_frame',
  'matrix',
  'night',
  'notifications',
  'page_list',
  'pages',
  'properties',
  'pulses',
  'refusals',
  'reload',
  'rotation',
  'rules',
  'saving',
  'set_points',
  'settings',
  'showing',
  'timers',
  'toggle',
  'value_graphs',
]
  unit_tests += {
    'panel-' + name: executable(
      'test-panel-' + name,
      'test_@0@.c'.format(name),
      panel_helpers.get(name, []),
      c_args: rounds_argument,
      link_with: panel_fixture,
      dependencies: [cmocka, core_dep, picture_dep.partial_dependency(includes: true)],
    ),
  }
endforeach
