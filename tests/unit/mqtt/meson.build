# The real outbox and dialer. The fakes stand in for the clock, timers and sockets.
mqtt_on_fakes = static_library(
  'mqtt-on-fakes',
  'fake_clock.c',
  'fake_network.c',
  '../../../daemon/mqtt/dialer.c',
  '../../../daemon/mqtt/outbox.c',
  dependencies: [cmocka, core_dep.partial_dependency(compile_args: true, includes: true)],
)
foreach name : ['outbox', 'dialer']
  unit_tests += {
    'mqtt-' + name: executable(
      'test-' + name,
      'test_' + name + '.c',
      include_directories: daemon_include,
      link_whole: mqtt_on_fakes,
      dependencies: [cmocka, core_dependencies],
    ),
  }
endforeach
