/*
 * What the daemons last said of themselves. A panel is addressed as NODE/PANEL. Values are only
 * lent, until the next message, and may be NULL or of any type: anyone may have published them.
 */
#pragma once

#include <jansson.h>

#include "session.h"

enum health {
    HEALTH_ONLINE,
    HEALTH_CHIP_OFFLINE,
    HEALTH_NODE_OFFLINE,
};

struct fleet;

struct fleet *fleet_new(void);
void fleet_free(struct fleet *fleet);
/* Keeps the message if it is the state of a node or a panel. Returns true if its topic is new. */
bool fleet_store(struct fleet *fleet, const struct received *message);

/* The sorted addresses of all panels, as a new array. */
json_t *fleet_panels(const struct fleet *fleet);
/* The payload of PANEL/leaf, and that of NODE/leaf for the panel's node. */
json_t *fleet_panel_value(const struct fleet *fleet, const char *panel, const char *leaf);
json_t *fleet_node_value(const struct fleet *fleet, const char *panel, const char *leaf);
/* The panel's part of NODE/info. */
json_t *fleet_info(const struct fleet *fleet, const char *panel);
/* Whether a list in that, such as "groups", has the item. */
bool fleet_info_lists(const struct fleet *fleet, const char *panel, const char *list,
                      const char *item);

size_t fleet_topic_count(const struct fleet *fleet);
/* Each NODE/status and NODE/info that is lacking of a node that was heard of, as a new set. */
json_t *fleet_missing_node_topics(const struct fleet *fleet);

/* PANEL/problem, or NULL if there is none or the node is offline, which makes it stale. */
const char *fleet_problem(const struct fleet *fleet, const char *panel);
enum health fleet_health(const struct fleet *fleet, const char *panel);
/* "online", "chip-offline" or "node-offline". */
const char *health_name(enum health health);
/* A sentence for a panel that is not online, else NULL. */
const char *health_problem(enum health health);
/* Why the panel is not online, with its PANEL/problem; or NULL. The caller frees it. */
char *fleet_why_offline(const struct fleet *fleet, const char *panel);
/* Returns 0 if the panel is online. Says why it is not, or how it is impaired. */
int fleet_check_health(const struct fleet *fleet, const char *panel);

/* A new reference to the payload if it is a JSON object, else NULL. */
json_t *received_object(const struct received *message);
bool is_string_equal(const json_t *value, const char *text);
