foreach name : ['legibility', 'missing_dots']
  unit_tests += {
    'drawing-' + name: executable(
      'test-drawing-' + name,
      ['test_@0@.c'.format(name), 'lit_panel.c', 'reader.c'],
      c_args: rounds_argument,
      dependencies: [cmocka, core_dep, picture_dep, libm],
    ),
  }
endforeach
