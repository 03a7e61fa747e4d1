/*
 * What the daemons last said of themselves, as an object by topic. A panel is addressed as
 * NODE/PANEL. Values are only lent, until the next message, and may be NULL or of any type: anyone
 * may have published them.
 */
#pragma once

#include "broker/session.h"

#define NODE_IS_OFFLINE                                                                            \
    "the node is offline: its daemon is not connected to the broker; on that "                     \
    "machine, sudo segpaneld --doctor finds the cause"

enum health {
    HEALTH_ONLINE,
    HEALTH_CHIP_OFFLINE,
    HEALTH_NODE_OFFLINE,
    HEALTH_NODE_SILENT, /* the broker says that it is online, but it did not answer */
};

/* Keeps the message if it is the state of a node or a panel. Returns true if its topic is new. */
bool fleet_store(json_t *fleet, const struct received *message);
/* Notes how a node met a ping. What a silent one left under its panels is no longer given out. */
void fleet_note_answer(json_t *fleet, const char *node, bool has_answered);

/* The sorted addresses of all panels, as a new array. */
json_t *fleet_panels(json_t *fleet);
/* The payload of PANEL/leaf, and that of NODE/leaf for the panel's node. */
json_t *fleet_panel_value(json_t *fleet, const char *panel, const char *leaf);
json_t *fleet_node_value(json_t *fleet, const char *panel, const char *leaf);
/* The panel's part of NODE/info. */
json_t *fleet_info(json_t *fleet, const char *panel);
/* Whether a list in that, such as "groups", has the item. */
bool fleet_info_lists(json_t *fleet, const char *panel, const char *list, const char *item);
/* The `protocol` of its node. A daemon that names none speaks the first. */
json_int_t fleet_protocol(json_t *fleet, const char *panel);

/* PANEL/layer, or NULL. A daemon that does not publish it may have inherited a stale one. */
const char *fleet_layer(json_t *fleet, const char *panel);
/* PANEL/problem, or NULL. An offline node's is stale; a silent one's may say why it is silent. */
const char *fleet_problem(json_t *fleet, const char *panel);
enum health fleet_health(json_t *fleet, const char *panel);
/* Whether its node is neither offline nor silent. */
bool fleet_is_running(json_t *fleet, const char *panel);
/* JSON's true if only the broker says that it is running; else NULL. */
json_t *fleet_unconfirmed(json_t *fleet, const char *panel);
/* "online", "chip-offline", "node-offline" or "node-silent". */
const char *health_name(enum health health);
/* Why the panel is not online, with its PANEL/problem; or NULL. The caller frees it. */
char *fleet_why_offline(json_t *fleet, const char *panel);
/* Returns 0 if the panel is online. Says why it is not, or how it is impaired. */
int fleet_check_health(json_t *fleet, const char *panel);

/* A new reference to the payload if it is a JSON object, else NULL. */
json_t *received_object(const struct received *message);
