chip_fixture = static_library(
  'chip-fixture',
  'fixture.c',
  dependencies: [cmocka, common_dep, segpanel_internals_dep],
)
chip_tests = [
  'bit_banging',
  'bounce',
  'commands',
  'config',
  'controllers',
  'devices',
  'diagnosis',
  'frames',
  'input_device',
  'kernel_calls',
  'keys',
  'limits',
  'matrix',
  'modules',
  'noise',
  'plain',
  'sharing',
]
foreach name : chip_tests
  unit_tests += {
    'chips-' + name.replace('_', '-'): executable(
      'test_' + name,
      'test_' + name + '.c',
      link_with: chip_fixture,
      dependencies: [cmocka, common_dep, segpanel_internals_dep],
    ),
  }
endforeach

unit_tests += {
  'chips-delay': executable(
    'test_delay',
    'test_delay.c',
    dependencies: [cmocka, segpanel_internals_dep],
  ),
}

if gpiod.version().version_compare('<2')
  unit_tests += {
    'chips-old-kernel': executable(
      'test_old_kernel',
      'test_old_kernel.c',
      dependencies: [cmocka, segpanel_internals_dep],
    ),
  }
endif

unit_tests += {
  'chips-identify': executable(
    'test_identify',
    'test_identify.c',
    '../../../daemon/identify/probe.c',
    '../../../daemon/config/outputs.c',
    include_directories: daemon_include,
    link_with: chip_fixture,
    dependencies: [cmocka, common_dep, segpanel_internals_dep],
  ),
}
