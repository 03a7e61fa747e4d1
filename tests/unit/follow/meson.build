foreach name : ['convert', 'pick', 'timestamp']
  unit_tests += {
    'follow-' + name: executable(
      'test-follow-' + name,
      'test_@0@.c'.format(name),
      'fixture.c',
      dependencies: [cmocka, core_dep],
    ),
  }
endforeach
