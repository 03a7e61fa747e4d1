/*
 * What a layout subscribes to, and which values a topic is for. It does no I/O.
 *
 * A broker may deliver a message once for each subscription that matches it. A `toggle` must not
 * run twice, so no two filters match one command: a followed wildcard that overlaps a command
 * filter is joined with it. Other filters may overlap.
 */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "config/layout.h"

struct routes;

typedef void follower_visitor(void *context, const struct value_layout *follow);

/* The layout is lent. */
struct routes *routes_new(const struct layout *layout);
void routes_free(struct routes *routes);

/* All that the daemon subscribes to, as mqtt_client_subscribe() takes it. */
json_t *routes_filters(const struct routes *routes);
/* Whether the topic is nearly one of the node's commands. If so the cause says what is wrong. */
bool routes_is_mistyped(const struct routes *routes, const char *topic, struct cause *cause);
/* Visits each value that follows the topic, once. */
void routes_visit_followers(const struct routes *routes, const char *topic, follower_visitor *visit,
                            void *context);
