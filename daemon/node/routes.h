/*
 * What a layout subscribes to, and which pages and LEDs a topic is for. It does no I/O.
 *
 * A broker may deliver a message once for each subscription that matches it. A `toggle` must not
 * run twice, so no two filters match one command: a followed wildcard that overlaps a command
 * filter is joined with it. Other filters may overlap, and routes_copies() tells by how many.
 */
#pragma once

#include <jansson.h>

#include "config/layout.h"
#include "mqtt/message.h"

struct routes;

struct follower {
    unsigned panel; /* in the layout's `panels` */
    const struct follow_layout *follow;
};

typedef void follower_visitor(void *context, const struct follower *follower);

/* The layout is lent. `with_other_cases` is as for near_miss_filters(). */
struct routes *routes_new(const struct layout *layout, bool with_other_cases);
void routes_free(struct routes *routes);

/* An object whose keys are the filters, commands first. A value is false if it is optional. */
json_t *routes_filters(const struct routes *routes);
/* How many times a broker might deliver one message on this topic. */
unsigned routes_copies(const struct routes *routes, const char *topic);
/* Whether the topic matches one of near_miss_filters(). */
bool routes_is_near_miss(const struct routes *routes, const char *topic);
/* Visits each page and LED that follows the message, once. Returns how many there were. */
unsigned routes_visit_followers(const struct routes *routes, const struct message *message,
                                follower_visitor *visit, void *context);
