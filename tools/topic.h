/* Topics below the prefix: NODE/LEAF, and NODE/PANEL/LEAF. */
#pragma once

#include <stdbool.h>

#include "protocol/topics.h"

/* The filter for the leaves of a panel's values. */
#define EVERY_VALUE "value/+"

/* One or more levels, none of them empty, with no wildcard or control character. */
bool is_fit_for_topic(const char *levels);
/* The same, for exactly one level. */
bool is_name(const char *name);

/* What follows NODE/PANEL/ in the topic, or "". */
const char *topic_leaf(const char *topic);
/* NODE, and NODE/PANEL of a topic that has a leaf. The caller frees them. */
char *topic_node(const char *topic);
char *topic_panel_address(const char *topic);
