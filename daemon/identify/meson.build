identify_sources = files(
  'board_map.c',
  'config_update.c',
  'identify.c',
  'interview.c',
  'lamp_search.c',
  'matrix_search.c',
  'probe.c',
  'session.c',
)
