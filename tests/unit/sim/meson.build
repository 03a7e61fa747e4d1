sim_fixture = static_library(
  'sim-fixture',
  'fixture.c',
  dependencies: [cmocka, jansson, segpanel_internals_dep],
)
sim_models = ['zlg72128', 'zlg7290', 'zlg7289', 'fzh100', 'tm1637', 'tm1638', 'tm1650', 'ht16k33', 'max7219']
foreach name : sim_models + ['serial', 'keys', 'faults', 'mistakes', 'board']
  unit_tests += {
    'sim-' + name: executable(
      'test-sim-' + name,
      'test_' + name + '.c',
      link_with: sim_fixture,
      dependencies: [cmocka, jansson, segpanel_internals_dep],
    ),
  }
endforeach
