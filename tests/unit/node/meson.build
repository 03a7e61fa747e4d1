router_fakes = []
foreach name : [
  'monotonic_now',
  'mqtt_client_subscribe',
  'mqtt_client_subscribe_optional',
  'mqtt_client_unsubscribe',
  'panel_runtime_command',
  'panel_runtime_follow',
  'panel_runtime_has_reading',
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
