/* From a topic to the panels that it is for, and refusals back to PANEL/error. */
#pragma once

#include "node/panel_runtime.h"

struct router;

struct router_counters {
    uint64_t messages;
};

enum routed {
    ROUTED_NO_COMMAND, /* values may have followed it, and others may want it too */
    ROUTED_COMMAND,
    ROUTED_STATS_REQUEST, /* for the caller to answer */
};

struct router *router_new(const struct services *services, const struct panel_set *panels);
void router_free(struct router *router);
/* Whenever `services` has a new layout, the first included. */
void router_rebind(struct router *router);
const struct router_counters *router_counters(const struct router *router);

/* As for routes_filters(). */
json_t *router_filters(const struct router *router);
enum routed router_take(struct router *router, const struct message *message);
