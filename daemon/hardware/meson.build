hardware_sources = files(
  'chip_runner.c',
  'fault_counter.c',
  'hardware.c',
  'key_int.c',
  'key_keeper.c',
  'other_daemon.c',
  'trace.c',
  'worker.c',
  'worker_queue.c',
)
