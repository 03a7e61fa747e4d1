mqtt_sources = files(
  'client.c',
  'connect_attempt.c',
  'dialer.c',
  'outbox.c',
  'publish_check.c',
  'subscriptions.c',
)
