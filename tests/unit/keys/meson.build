keys_tests = {
  'wiring': ['test_wiring.c', 'fixture.c'],
  'wiring-flash': ['test_wiring_flash.c', 'fixture.c'],
  'wiring-inverse': ['test_wiring_inverse.c', 'fixture.c'],
  'keypad': ['test_keypad.c', 'fixture.c', 'typist.c'],
  'bindings': ['test_bindings.c', 'fixture.c', 'typist.c'],
  'entry': ['test_entry.c', 'fixture.c', 'typist.c'],
}
foreach name, sources : keys_tests
  unit_tests += {name: executable('test-' + name, sources, dependencies: [cmocka, core_dep])}
endforeach
