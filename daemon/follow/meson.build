follow_sources = files(
  'convert.c',
  'decode.c',
  'pick.c',
  'reading.c',
  'timestamp.c',
)
