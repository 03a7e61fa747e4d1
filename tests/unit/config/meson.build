config_test_support = static_library(
  'config-test-support',
  'support.c',
  dependencies: [cmocka, core_dep],
)
foreach name : ['syntax', 'service', 'chips', 'faces', 'plain', 'boards', 'warnings', 'panels', 'pages', 'following', 'values', 'controls', 'night', 'reload', 'limits', 'files']
  unit_tests += {
    'config-' + name: executable(
      'test-config-' + name,
      name + '.c',
      link_with: config_test_support,
      dependencies: [cmocka, core_dep],
    ),
  }
endforeach
