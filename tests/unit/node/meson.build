router_fakes = []
foreach name : [
  'panel_runtime_command',
  'panel_runtime_follow',
  'panel_runtime_remember',
  'refusals_publish',
  'refusals_report',
]
  router_fakes += '-Wl,--wrap=' + name
endforeach
unit_tests += {
  'router': executable(
    'test-router',
    'test_router.c',
    link_args: router_fakes,
    dependencies: [cmocka, core_dep],
  ),
}
