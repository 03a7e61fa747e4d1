value_sources = files(
  'age.c',
  'control.c',
  'convert.c',
  'decode.c',
  'evaluate.c',
  'held.c',
  'pick.c',
  'reading.c',
  'rules.c',
  'store.c',
  'timestamp.c',
)
