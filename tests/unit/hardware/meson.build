runner_fixture = static_library('runner-fixture', 'fixture.c', dependencies: [cmocka, core_dep])
foreach name : ['runner_faults', 'runner_frames', 'runner_keys', 'runner_plain']
  unit_tests += {
    name.replace('_', '-'): executable(
      'test-' + name.replace('_', '-'),
      'test_' + name + '.c',
      link_whole: runner_fixture,
      dependencies: [cmocka, core_dep],
    ),
  }
endforeach

unit_tests += {
  'fault-counter': executable(
    'test-fault-counter',
    'test_fault_counter.c',
    dependencies: [cmocka, core_dep],
  ),
  'key-keeper': executable('test-key-keeper', 'test_key_keeper.c', dependencies: [cmocka, core_dep]),
}
