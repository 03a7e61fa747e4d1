foreach name : ['convert', 'expression', 'pick', 'timestamp']
  unit_tests += {
    'value-' + name: executable(
      'test-value-' + name,
      'test_@0@.c'.format(name),
      'fixture.c',
      dependencies: [cmocka, core_dep],
    ),
  }
endforeach
