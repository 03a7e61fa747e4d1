/* MQTT topic filters, and which topics are a node's own. A topic is a filter with no wildcard. */
#pragma once

#include "config/layout.h"

/* Whether '+' is always a whole level, and '#' only the whole last one. */
bool filter_is_valid(const char *filter);
/* Whether some topic matches both. */
bool filters_overlap(const char *a, const char *b);
/* The narrowest filter that matches all that two overlapping ones do. The caller frees it. */
char *filters_join(const char *a, const char *b);

static inline bool topic_matches(const char *filter, const char *topic)
{
    return filters_overlap(filter, topic);
}

/* What follows "PREFIX/OWNER/", or NULL. OWNER is a node's name or GROUP_LEVEL; NULL is any. */
const char *topic_below_owner(const struct layout *layout, const char *topic, const char *owner);
/* Whether the topic is PREFIX/OWNER/PANEL/`leaf`, for any PANEL. */
bool topic_is_panel_leaf(const struct layout *layout, const char *topic, const char *owner,
                         const char *leaf);
/* Whether it ends in "/set" below this node or any group. */
bool topic_is_command(const struct layout *layout, const char *topic);
