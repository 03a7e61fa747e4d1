base_sources = files(
  'ascii_digits.c',
  'cause.c',
  'instant.c',
  'log.c',
  'memory.c',
  'utf8.c',
)
