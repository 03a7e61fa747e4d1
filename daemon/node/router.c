#include "node/router.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "follow/convert.h"
#include "follow/pick.h"
#include "node/near_miss.h"
#include "node/routes.h"
#include "protocol/topics.h"

/*
 * A broker sends its copies of one message together. One that comes later than this is taken as a
 * new message, which at worst gives a page the same value again.
 */
#define COPY_WINDOW (100 * MILLISECOND)

/* The latest message, if the broker may send it again for other subscriptions. */
struct expected_copies {
    unsigned count;
    uint64_t fingerprint;
    int64_t until;
};

struct router {
    const struct services *services;
    const struct panel_set *panels;
    struct routes *routes;
    struct expected_copies copies;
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
    router->routes = routes_new(router->services->layout, log_is_verbose());
    router->copies.count = 0;
}

const struct router_counters *router_counters(const struct router *router)
{
    return &router->counters;
}

void router_subscribe(const struct router *router)
{
    const char *filter;
    json_t *is_needed;
    json_object_foreach(routes_filters(router->routes), filter, is_needed) {
        if (json_is_true(is_needed))
            mqtt_client_subscribe(router->services->mqtt, filter);
        else
            mqtt_client_subscribe_optional(router->services->mqtt, filter);
    }
}

void router_unsubscribe(const struct router *router, const struct layout *next)
{
    struct routes *kept = routes_new(next, log_is_verbose());
    const char *filter;
    json_t *unused;
    json_object_foreach(routes_filters(router->routes), filter, unused)
        if (!json_object_get(routes_filters(kept), filter))
            mqtt_client_unsubscribe(router->services->mqtt, filter);
    routes_free(kept);
}

static void command_panel(struct router *router, unsigned index, const char *path,
                          const struct message *message)
{
    struct cause cause;
    if (panel_runtime_command(router->panels->runtimes[index], path, message, &cause) < 0)
        refusals_report(router->services->refusals, router->services->layout->panels[index].name,
                        message->topic, &cause);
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
    refusals_report(router->services->refusals, name, message->topic, &cause);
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
    const struct message *message;
    struct followed_message decoded;
};

/* Two nodes that follow each other's errors would otherwise answer each other without end. */
static void report_to_follower(const struct delivery *delivery, const struct follower *follower,
                               struct cause *cause)
{
    const struct services *services = delivery->router->services;
    const char *topic = delivery->message->topic;
    refuse_in(cause, "%s", follower->follow->label);
    if (topic_is_panel_leaf(services->layout->broker.prefix, topic, NULL, "error"))
        log_debug("refused %s: %s", topic, cause->text);
    else
        refusals_report(services->refusals, services->layout->panels[follower->panel].name, topic,
                        cause);
}

/* The panel takes a reading that a later step cannot use, and shows it as missing. */
static bool is_usable(const struct follow_layout *follow, const char *reading, struct cause *cause)
{
    struct value value;
    int result = convert_reading(follow, reading, &value, NULL, cause);
    free(value.text);
    return result == 0;
}

static void deliver(void *context, const struct follower *follower)
{
    struct delivery *delivery = context;
    struct panel_runtime *runtime = delivery->router->panels->runtimes[follower->panel];
    const struct follow_layout *follow = follower->follow;
    struct cause cause;
    char *reading;
    enum pick pick = pick_reading(follow, &delivery->decoded, &reading, &cause);
    bool is_fault = pick == PICK_REFUSED ||
                    (pick == PICK_NO_FIELD && !panel_runtime_has_reading(runtime, follow));
    if (reading) {
        panel_runtime_follow(runtime, follow, delivery->message, reading);
        is_fault = !is_usable(follow, reading, &cause);
    }
    if (is_fault)
        report_to_follower(delivery, follower, &cause);
    free(reading);
}

/* Clearing a retained message from a wrong topic is the remedy, and no mistake. */
static void answer_near_miss(struct router *router, const struct message *message)
{
    if (!routes_is_near_miss(router->routes, message->topic) ||
        (message->length == 0 && message->retention == SENT_LIVE_RETAINED))
        return;
    struct cause cause;
    char *panel = near_miss_explain(router->services->layout, message->topic, &cause);
    router->counters.messages++;
    refusals_report(router->services->refusals, panel, message->topic, &cause);
    free(panel);
}

static enum routed route(struct router *router, const struct message *message)
{
    if (topic_is_command(router->services->layout->broker.prefix, message->topic,
                         router->services->layout->node))
        return route_command(router, message);
    struct delivery delivery = {
        router, message, {.payload = message->payload, .length = message->length}};
    if (routes_visit_followers(router->routes, message, deliver, &delivery))
        router->counters.messages++;
    else
        answer_near_miss(router, message);
    followed_message_clear(&delivery.decoded);
    return ROUTED_NO_COMMAND;
}

/* FNV-1a */
static uint64_t add_to_hash(uint64_t hash, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static uint64_t fingerprint_of(const struct message *message)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325) + (message->retention == SENT_FROM_STORE);
    hash = add_to_hash(hash, message->topic, strlen(message->topic) + 1);
    return add_to_hash(hash, message->payload, message->length);
}

enum routed router_take(struct router *router, const struct message *message)
{
    struct expected_copies *expected = &router->copies;
    unsigned copies = routes_copies(router->routes, message->topic);
    if (copies <= 1) {
        expected->count = 0;
        return route(router, message);
    }
    uint64_t fingerprint = fingerprint_of(message);
    if (expected->count && expected->fingerprint == fingerprint &&
        monotonic_now() < expected->until) {
        expected->count--;
        return ROUTED_NO_COMMAND;
    }
    enum routed routed = route(router, message);
    *expected = (struct expected_copies){copies - 1, fingerprint, monotonic_now() + COPY_WINDOW};
    return routed;
}
