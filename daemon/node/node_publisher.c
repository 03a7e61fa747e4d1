#include "node/node_publisher.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "homeassistant/discovery.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "mqtt/outbox.h"
#include "node/control_publisher.h"
#include "node/info.h"
#include "node/panel_publisher.h"
#include "protocol/topics.h"

#define STATS_INTERVAL (60 * SECOND)

struct node_publisher {
    const struct services *services;
    const struct panel_set *panels;
    const struct router_counters *routed;
    struct deleted_retained *deleted;
    const char *epoch; /* this connection's, or NULL until it is known; `deleted` owns it */
    char instance[SD_ID128_STRING_MAX];
    char *info_topic;
    int64_t started;
    unsigned connects;
    bool is_reading_old_info;
    json_t *old_info;   /* an earlier run's, kept until this run has announced its devices */
    json_t *old_panels; /* each with its values, by name; their topics may need clearing then too */
    bool name_is_ours;  /* the broker has had this run's NODE/info */
    char *predecessor;  /* the session in the NODE/info that was there before */
    bool logged_duplicate_node;
    struct timer *stats_timer;
    struct discovery *discovery;
};

void node_publisher_publish_stats(struct node_publisher *publisher)
{
    const struct services *services = publisher->services;
    int64_t now = monotonic_now();
    timer_set(publisher->stats_timer, now + STATS_INTERVAL);
    if (!mqtt_client_is_ready(services->mqtt))
        return;
    struct hardware_counters hardware = hardware_counters(services->hardware);
    const struct {
        const char *name;
        uint64_t value;
    } counters[] = {
        {"uptime", (now - publisher->started) / SECOND},
        {"messages", publisher->routed->messages},
        {"refusals", refusals_count(services->refusals)},
        {"bus_errors", hardware.bus_errors},
        {"reconnects", publisher->connects - 1},
        {"dropped_keys", hardware.dropped_keys + outbox_dropped(services->outbox)},
    };
    json_t *stats = json_object();
    for (size_t i = 0; i < ARRAY_LENGTH(counters); i++)
        json_object_set_new(stats, counters[i].name, json_integer((json_int_t)counters[i].value));
    char *topic = topic_join(services->topic, "stats");
    /* Some brokers let an unretained message overtake retained ones, and then skip those. */
    publish_json(services->mqtt, topic, json_incref(stats), 0);
    discovery_publish_counters(publisher->discovery, stats);
    json_decref(stats);
    free(topic);
    mqtt_client_check_status(services->mqtt);
}

static void on_stats_due(void *context)
{
    node_publisher_publish_stats(context);
}

static void on_repeat_due(void *context)
{
    const struct node_publisher *publisher = context;
    for (unsigned i = 0; i < publisher->panels->count; i++)
        panel_runtime_repeat_for_discovery(publisher->panels->runtimes[i]);
}

static const struct discovery_handlers discovery_handlers = {on_stats_due, on_repeat_due};

struct node_publisher *node_publisher_new(const struct services *services,
                                          const struct panel_set *panels,
                                          const struct router_counters *routed,
                                          struct deleted_retained *deleted)
{
    struct node_publisher *publisher = xcalloc(1, sizeof *publisher);
    publisher->services = services;
    publisher->panels = panels;
    publisher->routed = routed;
    publisher->deleted = deleted;
    publisher->old_panels = allocated(json_object());
    publisher->started = monotonic_now();
    publisher->stats_timer = timer_new(services->event, on_stats_due, publisher);
    publisher->discovery = discovery_new(services->event, &discovery_handlers, publisher);
    sd_id128_t instance;
    must(sd_id128_randomize(&instance), "draw an instance id");
    sd_id128_to_string(instance, publisher->instance);
    return publisher;
}

void node_publisher_free(struct node_publisher *publisher)
{
    discovery_free(publisher->discovery);
    timer_free(publisher->stats_timer);
    json_decref(publisher->old_panels);
    json_decref(publisher->old_info);
    free(publisher->predecessor);
    free(publisher->info_topic);
    free(publisher);
}

void node_publisher_attach(struct node_publisher *publisher)
{
    discovery_attach(publisher->discovery, publisher->services->mqtt, publisher->services->layout);
}

/* Clears all but what `kept`, which may be NULL, still has. */
static void retract_panel(const struct services *services, const char *name, json_t *values,
                          const struct panel_layout *kept)
{
    char *topic = topic_join(services->topic, name);
    retract_controls(services->mqtt, topic, values, kept);
    if (!kept)
        panel_publisher_retract(services->mqtt, topic);
    free(topic);
}

static void retract_removed_panels(const struct services *services, json_t *old_panels)
{
    const char *name;
    json_t *values;
    json_object_foreach(old_panels, name, values) {
        if (!name[0] || strlen(name) > MAX_NAME_LENGTH || strpbrk(name, "/+#"))
            continue;
        const struct panel_layout *kept = layout_find_panel(services->layout, name);
        if (!kept)
            log_info("clearing the topics of panel %s, which is no longer configured", name);
        retract_panel(services, name, values, kept);
    }
}

static void note_old_panel(struct node_publisher *publisher, const char *name, json_t *values)
{
    if (!json_object_get(publisher->old_panels, name))
        json_object_set_new(publisher->old_panels, name, json_object());
    json_object_update(json_object_get(publisher->old_panels, name), values);
}

/* Clears what earlier layouts had, but not before this one has been announced. */
static void remove_old(struct node_publisher *publisher)
{
    if (publisher->is_reading_old_info)
        return;
    retract_removed_panels(publisher->services, publisher->old_panels);
    json_object_clear(publisher->old_panels);
    if (!publisher->old_info)
        return;
    discovery_remove_old(publisher->discovery, publisher->old_info);
    json_decref(publisher->old_info);
    publisher->old_info = NULL;
}

static void announce(struct node_publisher *publisher)
{
    const struct services *services = publisher->services;
    publisher->is_reading_old_info = false;
    if (!publisher->epoch)
        publisher->epoch = deleted_retained_note_epoch(publisher->deleted, NULL);
    node_publisher_publish_stats(publisher); /* first, as it is not retained */
    publish_json(services->mqtt, publisher->info_topic,
                 info_json(services->layout, publisher->instance, publisher->connects,
                           publisher->epoch, services->simulation),
                 PUBLISH_RETAINED);
    discovery_announce(publisher->discovery);
    remove_old(publisher);
    malloc_trim(0);
}

void node_publisher_connected(struct node_publisher *publisher)
{
    publisher->connects++;
    publisher->is_reading_old_info = true;
    publisher->epoch = NULL;
    free(publisher->info_topic);
    publisher->info_topic = topic_join(publisher->services->topic, "info");
}

void node_publisher_subscribed(struct node_publisher *publisher)
{
    if (publisher->is_reading_old_info)
        announce(publisher);
}

void node_publisher_reloaded(struct node_publisher *publisher)
{
    if (!publisher->is_reading_old_info)
        announce(publisher);
}

static void note_old_panels(struct node_publisher *publisher, const json_t *info)
{
    const char *name;
    json_t *panel;
    json_object_foreach(json_object_get(info, "panels"), name, panel)
        note_old_panel(publisher, name, json_object_get(panel, "values"));
}

static void note_duplicate_node(struct node_publisher *publisher)
{
    const struct services *services = publisher->services;
    dialer_note_duplicate_node(mqtt_client_dialer(services->mqtt));
    if (!publisher->logged_duplicate_node)
        log_error("another daemon is using the node name %s, and each keeps cutting the other "
                  "off: give one of them its own `node` in [daemon]",
                  services->layout->node);
    publisher->logged_duplicate_node = true;
}

/*
 * Another run's NODE/info after ours means a duplicate node, unless it is the predecessor's again,
 * which a broker that lost power brings back, or the first connection's replay, which may be late.
 */
static void take_foreign_info(struct node_publisher *publisher, json_t *info, bool is_from_store)
{
    const char *instance = "";
    json_int_t connects = 0;
    json_unpack(info, "{s?s s?I}", "instance", &instance, "connects", &connects);
    char *session = xasprintf("%.64s/%" JSON_INTEGER_FORMAT, instance, connects);
    bool is_late_replay = is_from_store && publisher->connects == 1;
    if (publisher->name_is_ours && !is_late_replay && !same_text(session, publisher->predecessor)) {
        note_duplicate_node(publisher);
    } else {
        note_old_panels(publisher, info);
        json_decref(publisher->old_info);
        publisher->old_info = json_incref(info);
    }
    free(publisher->predecessor);
    publisher->predecessor = session;
}

static void take_info(struct node_publisher *publisher, const struct message *message)
{
    bool is_ours =
        memmem(message->payload, message->length, publisher->instance, strlen(publisher->instance));
    publisher->name_is_ours |= is_ours;
    bool is_from_store = message->retention == SENT_FROM_STORE;
    if (is_ours && !is_from_store && !publisher->is_reading_old_info)
        return;
    json_t *info = json_loadb(message->payload, message->length, 0, NULL);
    if (!publisher->epoch)
        publisher->epoch = deleted_retained_note_epoch(
            publisher->deleted, json_string_value(json_object_get(info, "epoch")));
    if (is_ours)
        note_old_panels(publisher, info);
    else if (info)
        take_foreign_info(publisher, info, is_from_store);
    json_decref(info);
    remove_old(publisher);
    malloc_trim(0);
}

void node_publisher_take(struct node_publisher *publisher, const struct message *message)
{
    if (strcmp(message->topic, publisher->info_topic) == 0)
        take_info(publisher, message);
    else
        discovery_handle(publisher->discovery, message);
}

bool node_publisher_withdraw(struct node_publisher *publisher, const struct layout *next)
{
    const struct services *services = publisher->services;
    const struct layout *layout = services->layout;
    bool renamed = strcmp(layout->broker.prefix, next->broker.prefix) != 0 ||
                   strcmp(layout->node, next->node) != 0;
    for (unsigned i = 0; i < layout->panel_count; i++) {
        json_t *values = controls_json(&layout->panels[i]);
        if (renamed)
            retract_panel(services, layout->panels[i].name, values, NULL);
        else
            note_old_panel(publisher, layout->panels[i].name, values);
        json_decref(values);
    }
    if (renamed)
        discovery_withdraw(publisher->discovery);
    if (renamed && publisher->info_topic)
        mqtt_client_publish(services->mqtt, publisher->info_topic, "", PUBLISH_RETAINED);
    /* Under another name, or on another broker, an earlier run's NODE/info is no duplicate. */
    publisher->name_is_ours = false;
    return renamed;
}
