mqtt_sources = files(
  'client.c',
  'connect_attempt.c',
  'connection.c',
  'inbox.c',
  'late_will.c',
  'outbox.c',
  'publish.c',
  'publish_check.c',
  'redial.c',
  'retained_read.c',
  'subscriptions.c',
)
