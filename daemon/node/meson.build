node_sources = files(
  'deleted_retained.c',
  'info.c',
  'node.c',
  'node_publisher.c',
  'panel_publisher.c',
  'panel_runtime.c',
  'refusals.c',
  'repaint.c',
  'router.c',
  'routes.c',
  'saved_state.c',
  'simulation.c',
)
