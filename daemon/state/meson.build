state_sources = files(
  'retained_history.c',
  'saver.c',
  'snapshot.c',
  'state_file.c',
)
