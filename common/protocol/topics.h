/*
 * The one place that builds topics. NODE is PREFIX/NAME, PANEL is NODE/NAME and GROUP is
 * PREFIX/group/NAME. A name may be a wildcard, which gives a filter. The caller frees each result.
 */
#pragma once

#include <stdbool.h>

/* The level that stands where a node's name would, in a group's topics. */
#define GROUP_LEVEL "group"

/* "BASE/LEVELS" */
char *topic_join(const char *base, const char *levels);
char *topic_of_node(const char *prefix, const char *node);
char *topic_of_panel(const char *prefix, const char *node, const char *panel);
char *topic_of_group(const char *prefix, const char *group);
/* "PANEL/KIND/NAME", as for a key or a value. */
char *topic_of_named(const char *panel, const char *kind, const char *name);
/* "BASE/PATH/set" for a PANEL or a GROUP, or "BASE/set" if the path is empty. */
char *topic_of_command(const char *base, const char *path);
/* Where Home Assistant looks for a device's description. */
char *topic_of_discovery(const char *discovery_prefix, const char *device_id);

/* Returns what follows "LEVELS/" at the start of a topic or path, or NULL. It passes NULL on. */
const char *topic_below(const char *topic, const char *levels);
/* What follows the first level, or NULL. It passes NULL on. */
const char *topic_next_level(const char *topic);
/* What follows "PREFIX/OWNER/", or NULL. OWNER is a node's name or GROUP_LEVEL; NULL is any. */
const char *topic_below_owner(const char *prefix, const char *topic, const char *owner);
/* Whether the topic is PREFIX/OWNER/PANEL/`leaf`, for any PANEL. */
bool topic_is_panel_leaf(const char *prefix, const char *topic, const char *owner,
                         const char *leaf);
/* Whether it ends in "/set" below this node or any group. */
bool topic_is_command(const char *prefix, const char *topic, const char *node);
bool topic_matches(const char *filter, const char *topic);
