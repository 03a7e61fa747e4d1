value_sources = files(
  'age.c',
  'convert.c',
  'decode.c',
  'evaluate.c',
  'pick.c',
  'reading.c',
  'store.c',
  'timestamp.c',
)
