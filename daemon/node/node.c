#include "node/node.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "mqtt/outbox.h"
#include "node/deleted_retained.h"
#include "node/node_publisher.h"
#include "node/panel_runtime.h"
#include "node/router.h"
#include "node/saved_state.h"
#include "node/simulation.h"
#include "node/value_runtime.h"
#include "protocol/topics.h"

/* These, the final status and a reload in progress add up to less than 2 s. */
#define BUS_TIMEOUT (350 * MILLISECOND)
#define DISK_TIMEOUT (700 * MILLISECOND)
/* For spacing the last key events. At a stop it comes out of the disk's time. */
#define FLUSH_TIME (150 * MILLISECOND)

struct node {
    struct services services;
    struct panel_set panels;
    struct discarded_keys discarded_keys;
    struct router *router;
    struct node_publisher *publisher;
    struct saved_state *saved_state;
    struct deleted_retained *deleted_retained;
};

static void for_each_panel(const struct node *node, void (*visit)(struct panel_runtime *runtime))
{
    for (unsigned i = 0; i < node->panels.count; i++)
        visit(node->panels.runtimes[i]);
}

static void on_key(void *context, const struct queued_key *key)
{
    struct node *node = context;
    if (key->event.action == SEGPANEL_KEY_DOWN &&
        discarded_keys_take(&node->discarded_keys, key->chip, key->event.key, key->read_at))
        return;
    for (unsigned i = 0; i < node->panels.count; i++)
        if (panel_runtime_uses(node->panels.runtimes[i], key->chip))
            panel_runtime_take_key(node->panels.runtimes[i], key);
}

static void on_chip_status(void *context, const struct chip_layout *chip, bool went_offline)
{
    const struct node *node = context;
    for (unsigned i = 0; i < node->panels.count; i++)
        if (panel_runtime_uses(node->panels.runtimes[i], chip))
            panel_runtime_notice_chip(node->panels.runtimes[i], chip, went_offline);
}

static void on_drained(void *context)
{
    const struct node *node = context;
    for_each_panel(node, panel_runtime_publish);
    value_runtime_publish(node->services.value_runtime);
    outbox_send(node->services.outbox);
}

static void on_connected(void *context)
{
    struct node *node = context;
    deleted_retained_begin(node->deleted_retained);
    node_publisher_connected(node->publisher);
    mqtt_client_subscribe(node->services.mqtt, router_filters(node->router));
    for_each_panel(node, panel_runtime_repeat);
    value_runtime_set_online(node->services.value_runtime, true);
    value_runtime_settle(node->services.value_runtime);
    on_drained(node);
}

static void on_subscribed(void *context)
{
    const struct node *node = context;
    node_publisher_subscribed(node->publisher);
}

static void on_disconnected(void *context)
{
    const struct node *node = context;
    deleted_retained_end(node->deleted_retained);
    outbox_disconnected(node->services.outbox);
    value_runtime_set_online(node->services.value_runtime, false);
}

static void on_message(void *context, const struct message *message)
{
    struct node *node = context;
    deleted_retained_take(node->deleted_retained, message);
    enum routed routed = router_take(node->router, message);
    value_runtime_settle(node->services.value_runtime);
    if (routed == ROUTED_STATS_REQUEST)
        node_publisher_publish_stats(node->publisher);
    else if (routed == ROUTED_NO_COMMAND)
        node_publisher_take(node->publisher, message);
}

static void on_acknowledged(void *context, int message_id, bool accepted)
{
    const struct node *node = context;
    outbox_acknowledged(node->services.outbox, message_id, accepted);
}

static void on_event_dropped(void *context, const char *topic)
{
    const struct node *node = context;
    for (unsigned i = 0; i < node->panels.count; i++)
        panel_runtime_notice_drop(node->panels.runtimes[i], topic);
}

static void on_clock_changed(void *context)
{
    const struct node *node = context;
    saved_state_check_clock(node->saved_state);
    value_runtime_notice_clock(node->services.value_runtime);
    for_each_panel(node, panel_runtime_update);
}

static const struct hardware_handlers hardware_handlers = {on_key, on_chip_status};
static const struct mqtt_client_handlers mqtt_client_handlers = {
    on_connected, on_subscribed, on_disconnected, on_message, on_acknowledged, on_drained};

/* A panel keeps its runtime for as long as it keeps its name, whatever else is edited. */
static struct panel_runtime *runtime_for(struct node *node, const struct panel_layout *panel,
                                         const char *node_topic)
{
    const struct layout *running = node->services.layout;
    const struct panel_layout *old = running ? layout_find_panel(running, panel->name) : NULL;
    if (!old)
        return panel_runtime_new(&node->services, panel, node_topic);
    struct panel_runtime *runtime = node->panels.runtimes[old - running->panels];
    node->panels.runtimes[old - running->panels] = NULL;
    panel_runtime_rebind(runtime, panel, node_topic);
    return runtime;
}

static void drop_layout(struct node *node)
{
    for_each_panel(node, panel_runtime_free);
    free(node->panels.runtimes);
    repaints_free(node->services.repaints);
    free(node->services.topic);
    layout_free(node->services.layout);
}

/* The hardware is paused, and the MQTT client, if there is one, already has the layout. */
static void adopt(struct node *node, struct layout *layout)
{
    if (!node->services.mqtt)
        node->services.mqtt =
            mqtt_client_new(node->services.event, layout, &mqtt_client_handlers, node);
    outbox_attach(node->services.outbox, node->services.mqtt, layout->broker.key_max_age);
    saver_set_directory(node->services.saver, layout->state_dir);

    value_runtime_rebind(node->services.value_runtime, layout);

    char *topic = topic_of_node(layout->broker.prefix, layout->node);
    struct panel_runtime **runtimes = xcalloc(layout->panel_count, sizeof *runtimes);
    for (unsigned i = 0; i < layout->panel_count; i++)
        runtimes[i] = runtime_for(node, &layout->panels[i], topic);
    hardware_configure(node->services.hardware, layout);
    drop_layout(node);
    node->services.layout = layout;
    node->panels = (struct panel_set){runtimes, layout->panel_count};
    node->services.topic = topic;
    node->services.repaints = repaints_new(node->services.hardware, layout);
    refusals_attach(node->services.refusals, node->services.mqtt, topic);
    router_rebind(node->router);
    node_publisher_attach(node->publisher);
}

struct node *node_new(sd_event *event, struct layout *layout, struct segpanel_board *board,
                      bool simulated)
{
    struct node *node = xcalloc(1, sizeof *node);
    node->services.event = event;
    node->services.simulation = simulated ? simulation_new(event, board) : NULL;
    node->services.hardware = hardware_new(event, board, simulated, &hardware_handlers, node);
    node->services.outbox = outbox_new(event);
    outbox_watch_drops(node->services.outbox, on_event_dropped, node);
    node->services.refusals = refusals_new();
    node->services.values = store_new(layout, instant_now());
    node->services.rules = rules_new();
    node->services.act = value_runtime_act;
    node->services.value_runtime = value_runtime_new(&node->services, &node->panels);
    node->saved_state = saved_state_new(&node->services, &node->panels);
    node->services.saver = saved_state_saver(node->saved_state);
    node->deleted_retained =
        deleted_retained_new(&node->services, &node->panels, node->saved_state);
    node->router = router_new(&node->services, &node->panels);
    node->publisher = node_publisher_new(&node->services, &node->panels,
                                         router_counters(node->router), node->deleted_retained);
    node->services.clock_watch = clock_watch_new(event, on_clock_changed, node);
    adopt(node, layout);
    saved_state_restore(node->saved_state);
    return node;
}

/* Every frame is staged before a thread runs, so no chip shows a dark or partial one first. */
void node_start(struct node *node)
{
    value_runtime_notice_clock(node->services.value_runtime);
    for_each_panel(node, panel_runtime_update);
    repaint_all_chips(node->services.repaints);
    hardware_resume(node->services.hardware);
}

static bool keeps_audience(const struct layout *layout, const struct layout *next)
{
    return strcmp(layout->broker.host, next->broker.host) == 0 &&
           layout->broker.port == next->broker.port &&
           strcmp(layout->broker.prefix, next->broker.prefix) == 0 &&
           strcmp(layout->node, next->node) == 0;
}

/*
 * Nobody must be left waiting for a release that would come elsewhere, or never. `next` is NULL if
 * no key carries on.
 */
static void release_dropped_keys(struct node *node, const struct layout *next)
{
    for (unsigned i = 0; i < node->panels.count; i++) {
        const char *name = node->services.layout->panels[i].name;
        panel_runtime_release_keys(node->panels.runtimes[i],
                                   next ? layout_find_panel(next, name) : NULL,
                                   &node->discarded_keys);
    }
}

static void leave_old_layout(struct node *node, const struct layout *next)
{
    bool stays = keeps_audience(node->services.layout, next);
    release_dropped_keys(node, stays ? next : NULL);
    /* Events must arrive before their panel or key is withdrawn, or the node goes offline. */
    if (!stays || mqtt_client_is_online(node->services.mqtt))
        outbox_flush(node->services.outbox, monotonic_now() + FLUSH_TIME);
    bool renamed = node_publisher_withdraw(node->publisher, next);
    if (mqtt_client_rebind(node->services.mqtt, next))
        return;
    mqtt_client_free(node->services.mqtt, renamed ? "" : "offline");
    node->services.mqtt = NULL;
    on_disconnected(node);
}

int node_reload(struct node *node, struct layout *layout, struct cause *cause)
{
    int result = hardware_pause_for_reload(node->services.hardware, layout, BUS_TIMEOUT, cause);
    if (result < 0)
        return result;
    leave_old_layout(node, layout);
    adopt(node, layout);
    node_start(node);
    saver_touch(node->services.saver);
    if (mqtt_client_is_connected(node->services.mqtt)) {
        mqtt_client_subscribe(node->services.mqtt, router_filters(node->router));
        node_publisher_reloaded(node->publisher);
        on_drained(node);
    }
    return 0;
}

bool node_stop(struct node *node)
{
    struct cause cause;
    release_dropped_keys(node, NULL); /* first, as a release's action may change the last frame */
    value_runtime_drop_wishes(node->services.value_runtime);
    for_each_panel(node, panel_runtime_paint_last);
    bool paused = hardware_pause_for_stop(node->services.hardware, BUS_TIMEOUT, &cause) == 0;
    release_dropped_keys(node, NULL); /* those that the buses reported meanwhile */
    int64_t paused_at = monotonic_now();
    outbox_flush(node->services.outbox, paused_at + FLUSH_TIME);
    for_each_panel(node, panel_runtime_publish_last);
    saved_state_finish(node->saved_state, paused_at + DISK_TIMEOUT);
    mqtt_client_free(node->services.mqtt, "offline");
    outbox_free(node->services.outbox);
    if (!paused) {
        log_warning("%s; stopping without it", cause.text);
        return false;
    }
    deleted_retained_free(node->deleted_retained);
    clock_watch_free(node->services.clock_watch);
    node_publisher_free(node->publisher);
    router_free(node->router);
    refusals_free(node->services.refusals);
    simulation_free(node->services.simulation);
    hardware_free(node->services.hardware);
    discarded_keys_clear(&node->discarded_keys);
    value_runtime_free(node->services.value_runtime);
    rules_free(node->services.rules);
    store_free(node->services.values);
    drop_layout(node);
    free(node);
    return true;
}

const char *node_blocked_bus(struct node *node, int64_t duration)
{
    return hardware_blocked_bus(node->services.hardware, duration);
}
