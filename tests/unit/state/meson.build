unit_tests += {
  'retained-history': executable(
    'test-retained-history',
    'test_retained_history.c',
    link_with: panel_fixture,
    dependencies: [cmocka, core_dep, picture_dep.partial_dependency(includes: true)],
  ),
}
