follow_sources = files(
  'convert.c',
  'decode.c',
  'json_repair.c',
  'path.c',
  'pick.c',
  'reading.c',
  'timestamp.c',
)
