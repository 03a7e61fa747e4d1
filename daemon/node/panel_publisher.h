/* What is published about one panel: its retained topics, and pongs. */
#pragma once

#include "node/services.h"
#include "panel/panel.h"

/* No change is held back for longer than this. */
#define LONGEST_PUBLISH_DELAY SECOND

struct panel_publisher;

struct panel_publisher *panel_publisher_new(const char *panel_topic);
void panel_publisher_free(struct panel_publisher *publisher);
/* After a reload. Waiting pings stay, and the view is forgotten, as its layout is gone. */
void panel_publisher_rebind(struct panel_publisher *publisher, const char *panel_topic);

/* The broker may have lost everything. */
void panel_publisher_repeat(struct panel_publisher *publisher);
/* Repeats only what discovery_handlers.repeat_state asks for. */
void panel_publisher_repeat_for_discovery(const struct panel_publisher *publisher,
                                          struct mqtt_client *mqtt, const char *panel_topic,
                                          const struct panel_layout *layout);

int panel_publisher_add_ping(struct panel_publisher *publisher, const char *token, size_t length,
                             struct cause *cause);
/* A repaint that includes every command so far has begun; that repaint, of `view`, has got on. */
void panel_publisher_repaint_began(struct panel_publisher *publisher, enum layer layer);
void panel_publisher_note_progress(struct panel_publisher *publisher,
                                   struct repaint_progress progress, const struct view *view);

/* Publishes what has changed, as often as each topic may. Returns when to call again, or NEVER. */
int64_t panel_publisher_publish(struct panel_publisher *publisher, const struct services *services,
                                const struct panel_layout *layout, const struct panel *panel,
                                int64_t now);
/* Clears the retained topics of a panel that is gone. */
void panel_publisher_retract(struct mqtt_client *mqtt, const char *panel_topic);
