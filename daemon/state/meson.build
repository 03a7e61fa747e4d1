state_sources = files(
  'retained_history.c',
  'saved_values.c',
  'saver.c',
  'snapshot.c',
  'state_file.c',
)
