base_sources = files(
  'cause.c',
  'instant.c',
  'log.c',
  'memory.c',
  'utf8.c',
)
