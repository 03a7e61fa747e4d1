loop_sources = files(
  'clock_watch.c',
  'must.c',
  'thread.c',
  'timer.c',
  'wall_clock.c',
)
