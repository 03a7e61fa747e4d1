shared_module(
  'witness-host',
  files('bcm2835.c', 'host.c', 'waveform.c'),
  dependencies: segpanel_internals_dep,
)
