/* What the node says of itself: NODE/info, NODE/stats and Home Assistant discovery. */
#pragma once

#include "node/deleted_retained.h"
#include "node/router.h"

struct node_publisher;

struct node_publisher *node_publisher_new(const struct services *services,
                                          const struct panel_set *panels,
                                          const struct router_counters *routed,
                                          struct deleted_retained *deleted);
void node_publisher_free(struct node_publisher *publisher);

/* Whenever the services have a new layout or MQTT client. */
void node_publisher_attach(struct node_publisher *publisher);
void node_publisher_connected(struct node_publisher *publisher);
/* Clears what the broker's NODE/info had and this one lacks, and replaces it. */
void node_publisher_subscribed(struct node_publisher *publisher);
/* After a reload that kept the connection. */
void node_publisher_reloaded(struct node_publisher *publisher);
/* Takes every message that is no command. */
void node_publisher_take(struct node_publisher *publisher, const struct message *message);
void node_publisher_publish_stats(struct node_publisher *publisher);
/* Before a reload: clears what the next layout would orphan. Returns whether NODE changes. */
bool node_publisher_withdraw(struct node_publisher *publisher, const struct layout *next);
