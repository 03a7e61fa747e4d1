protocol_sources = files(
  'topics.c',
)
