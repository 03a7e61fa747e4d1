# Built here for the linters. test_abi.py links its own copy against the released symbols.
executable(
  'released-program',
  'released_program.c',
  include_directories: 'released',
  link_with: libsegpanel,
)
