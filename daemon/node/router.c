#include "node/router.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "node/routes.h"
#include "node/value_runtime.h"
#include "protocol/topics.h"
#include "value/pick.h"

struct router {
    const struct services *services;
    const struct panel_set *panels;
    struct routes *routes;
    struct router_counters counters;
};

struct router *router_new(const struct services *services, const struct panel_set *panels)
{
    struct router *router = xcalloc(1, sizeof *router);
    *router = (struct router){.services = services, .panels = panels};
    return router;
}

void router_free(struct router *router)
{
    routes_free(router->routes);
    free(router);
}

void router_rebind(struct router *router)
{
    routes_free(router->routes);
    router->routes = routes_new(router->services->layout);
}

const struct router_counters *router_counters(const struct router *router)
{
    return &router->counters;
}

json_t *router_filters(const struct router *router)
{
    return routes_filters(router->routes);
}

static void command_panel(struct router *router, unsigned index, const char *path,
                          const struct message *message)
{
    struct cause cause;
    if (panel_runtime_command(router->panels->runtimes[index], path, message, &cause) < 0)
        refusals_report(router->services->refusals, router->services->layout->panels[index].name,
                        message->topic, message, &cause);
}

static enum routed command_own(struct router *router, const char *name, const char *path,
                               const struct message *message)
{
    const struct layout *layout = router->services->layout;
    const struct panel_layout *panel = layout_find_panel(layout, name);
    router->counters.messages++;
    if (panel) {
        command_panel(router, panel - layout->panels, path, message);
        return ROUTED_COMMAND;
    }
    if (strcmp(name, "stats") == 0 && !path[0])
        return ROUTED_STATS_REQUEST;
    struct cause cause;
    refuse(&cause, "this node has no panel \"%s\"; %s/info lists its panels", name,
           router->services->topic);
    refusals_report(router->services->refusals, name, message->topic, message, &cause);
    return ROUTED_COMMAND;
}

/* A followed wildcard may also bring the commands of groups that no panel here is in. */
static enum routed command_group(struct router *router, const char *group, const char *path,
                                 const struct message *message)
{
    const struct layout *layout = router->services->layout;
    bool has_member = false;
    for (unsigned i = 0; i < layout->panel_count; i++) {
        for (unsigned j = 0; j < layout->panels[i].group_count; j++) {
            if (strcmp(layout->panels[i].groups[j], group) == 0) {
                command_panel(router, i, path, message);
                has_member = true;
            }
        }
    }
    router->counters.messages += has_member;
    return ROUTED_COMMAND;
}

static enum routed route_command(struct router *router, const struct message *message)
{
    const struct layout *layout = router->services->layout;
    const char *own = topic_below_owner(layout->broker.prefix, message->topic, layout->node);
    const char *rest =
        own ? own : topic_below_owner(layout->broker.prefix, message->topic, GROUP_LEVEL);
    char *name = allocated(strndup(rest, strlen(rest) - strlen("/set")));
    char *path = strchrnul(name, '/');
    if (*path)
        *path++ = '\0';
    enum routed routed = (own ? command_own : command_group)(router, name, path, message);
    free(name);
    return routed;
}

struct delivery {
    struct router *router;
    struct message message; /* without any entered code */
    struct followed_message decoded, with_code;
    bool is_entry, has_follower;
    const char **targets; /* for each panel that took it, as for retained_history_note() */
};

/* `match` alone sees an entered code, as it neither keeps nor reports what it compares. */
static enum pick pick_for(struct delivery *delivery, const struct value_layout *follow,
                          json_t **reading, struct cause *cause)
{
    if (!delivery->with_code.payload)
        return pick_reading(follow, &delivery->decoded, reading, cause);
    enum pick pick = pick_reading(follow, &delivery->with_code, reading, cause);
    json_decref(*reading);
    *reading = NULL;
    if (pick == PICK_NO_MATCH)
        return pick;
    struct value_layout matched = *follow;
    matched.match.count = 0;
    pick = pick_reading(&matched, &delivery->decoded, reading, cause);
    if (pick == PICK_NO_FIELD)
        refuse_in(cause, "an entered code is never followed");
    return pick;
}

static void deliver(void *context, const struct value_layout *follow)
{
    struct delivery *delivery = context;
    const struct services *services = delivery->router->services;
    struct panel_runtime *runtime = delivery->router->panels->runtimes[follow->panel];
    const char **target = &delivery->targets[follow->panel];
    if (follow->has_wildcard && delivery->is_entry)
        return;
    delivery->has_follower = true;
    struct cause cause;
    struct reading reading = {0};
    enum pick pick = pick_for(delivery, follow, &reading.picked, &cause);
    reading.failure = pick == PICK_FAILED ? cause.text : NULL;
    /* Under a wildcard, a topic takes away only the value that it gave. */
    const char *source = store_reading_topic(services->values, follow);
    bool withdraws = !delivery->message.length || pick == PICK_NO_FIELD;
    bool is_foreign = withdraws && source && strcmp(source, delivery->message.topic) != 0;
    if (!reading.picked) {
        if (pick == PICK_REFUSED ||
            (pick == PICK_NO_FIELD && !store_reading(services->values, follow)->picked))
            report_value_fault(services, follow, delivery->message.topic, cause.text);
    } else if (is_foreign || panel_runtime_follow(runtime, follow, &delivery->message, reading)) {
        if (!*target) /* those that name the topic come first */
            *target = follow->has_wildcard ? FOLLOWED_BY_WILDCARD : FOLLOWED_BY_NAME;
    }
    json_decref(reading.picked);
}

/* The payload of any node's entry event, less its code, or NULL. Another prefix's has a `seq`. */
static char *without_code(const struct message *message, bool has_our_prefix)
{
    const char *last = strrchr(message->topic, '/');
    if (!last || strcmp(last, "/entry") != 0)
        return NULL;
    json_t *event = json_loadb(message->payload, message->length, 0, NULL);
    if ((has_our_prefix || json_object_get(event, "seq")) && json_object_del(event, "code") == 0)
        return payload_from_json(event);
    json_decref(event);
    return NULL;
}

/* Returns whether any value follows it. */
static bool route_to_followers(struct router *router, const struct message *message)
{
    const char *prefix = router->services->layout->broker.prefix;
    bool has_our_prefix = topic_is_panel_leaf(prefix, message->topic, NULL, "entry");
    char *rest = without_code(message, has_our_prefix);
    struct delivery delivery = {
        .router = router,
        .message = *message,
        .is_entry = has_our_prefix || rest,
        .targets = xcalloc(router->panels->count, sizeof *delivery.targets),
    };
    if (rest) {
        delivery.with_code.payload = message->payload;
        delivery.with_code.length = message->length;
        delivery.message.payload = rest;
        delivery.message.length = strlen(rest);
    }
    delivery.decoded.payload = delivery.message.payload;
    delivery.decoded.length = delivery.message.length;
    routes_visit_followers(router->routes, message->topic, deliver, &delivery);
    for (unsigned i = 0; i < router->panels->count; i++)
        if (delivery.targets[i])
            panel_runtime_remember(router->panels->runtimes[i], delivery.targets[i],
                                   &delivery.message);
    followed_message_clear(&delivery.decoded);
    followed_message_clear(&delivery.with_code);
    free(delivery.targets);
    free(rest);
    return delivery.has_follower;
}

enum routed router_take(struct router *router, const struct message *message)
{
    const struct services *services = router->services;
    struct cause cause;
    if (topic_is_command(services->layout->broker.prefix, message->topic, services->layout->node))
        return route_command(router, message);
    if (route_to_followers(router, message)) {
        router->counters.messages++;
    } else if (message->length && routes_is_mistyped(router->routes, message->topic, &cause)) {
        /* An empty one clears a retained mistake, which is the remedy. */
        const char *rest = topic_below(message->topic, services->topic);
        char *panel = allocated(strndup(rest, strcspn(rest, "/")));
        router->counters.messages++;
        refusals_report(services->refusals, panel, message->topic, message, &cause);
        free(panel);
    }
    return ROUTED_NO_COMMAND;
}
