/*
 * What to remove is worked out from an inventory: a JSON object with a key for each retained topic,
 * whose value is the components announced there. This run keeps its own. An earlier run's is
 * rebuilt from its NODE/info, so nothing is ever read back from Home Assistant's topics.
 */
#include "homeassistant/discovery.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "homeassistant/components.h"
#include "homeassistant/device.h"
#include "loop/timer.h"
#include "protocol/topics.h"

/* However many birth messages come, they get one answer in this time. */
#define BIRTH_ANSWER_INTERVAL SECOND

/*
 * Home Assistant subscribes to a new entity's topics a moment after its announcement, and does not
 * say when. These count from the announcement; the later ones are for a slow machine.
 */
static const int64_t repeat_delays[] = {SECOND, 5 * SECOND, 30 * SECOND};

struct discovery {
    const struct discovery_handlers *handlers;
    void *context;
    struct mqtt_client *mqtt;
    const struct layout *layout;

    json_t *inventory;
    bool cleared_earlier_run;

    struct timer *birth_timer;
    int64_t next_birth_answer;

    struct timer *repeat_timer;
    int64_t announced_at;
    size_t repeats_done;
};

static char *counters_topic(const struct layout *layout)
{
    char *node = topic_of_node(layout->broker.prefix, layout->node);
    char *topic = topic_join(node, COUNTERS_LEVEL);

    free(node);
    return topic;
}

/* QoS 0, as every connection announces afresh and the client need then keep no copy. */
static void publish(const struct discovery *discovery, const char *topic, json_t *json)
{
    publish_json(discovery->mqtt, topic, json_incref(json), PUBLISH_RETAINED);
}

/* Takes the topic and the components. */
static void add_to_inventory(json_t *inventory, char *topic, json_t *components)
{
    json_object_set_new(inventory, topic, components);
    free(topic);
}

/* Returns the inventory of what it published. */
static json_t *publish_devices(const struct discovery *discovery)
{
    const struct layout *layout = discovery->layout;
    json_t *inventory = allocated(json_object());

    if (!layout->discovery)
        return inventory;
    for (unsigned i = 0; i < layout->panel_count; i++) {
        char *topic = device_config_topic(layout->discovery_prefix, layout, layout->panels[i].name);
        json_t *device = device_describe(layout, &layout->panels[i]);

        publish(discovery, topic, device);
        add_to_inventory(inventory, topic, device_components(device));
        json_decref(device);
    }
    add_to_inventory(inventory, counters_topic(layout), json_object());
    return inventory;
}

static void remove_components(const struct discovery *discovery, const struct panel_layout *panel,
                              const json_t *old_inventory)
{
    const struct layout *layout = discovery->layout;
    char *topic = device_config_topic(layout->discovery_prefix, layout, panel->name);
    json_t *gone = json_copy(json_object_get(old_inventory, topic));
    json_t *kept = json_object_get(discovery->inventory, topic), *unused;
    const char *id;

    json_object_foreach(kept, id, unused)
        json_object_del(gone, id);
    if (kept && json_object_size(gone) > 0) {
        json_t *device = device_describe(layout, panel);
        json_t *marked = device_with_removals(device, gone);

        publish(discovery, topic, marked);
        publish(discovery, topic, device);
        json_decref(marked);
        json_decref(device);
    }
    json_decref(gone);
    free(topic);
}

/* Removes what the old inventory has and the current one lacks. Takes the old one. */
static void remove_excess(const struct discovery *discovery, json_t *old_inventory)
{
    const char *topic;
    json_t *unused;

    json_object_foreach(old_inventory, topic, unused)
        if (!json_object_get(discovery->inventory, topic))
            mqtt_client_publish(discovery->mqtt, topic, "", PUBLISH_RETAINED);
    for (unsigned i = 0; i < discovery->layout->panel_count; i++)
        remove_components(discovery, &discovery->layout->panels[i], old_inventory);
    json_decref(old_inventory);
}

static void replace_inventory(struct discovery *discovery, json_t *inventory)
{
    json_t *old_inventory = discovery->inventory;

    discovery->inventory = inventory;
    remove_excess(discovery, old_inventory);
}

void discovery_announce(struct discovery *discovery)
{
    replace_inventory(discovery, publish_devices(discovery));
    discovery->announced_at = monotonic_now();
    discovery->repeats_done = 0;
    timer_set(discovery->repeat_timer,
              discovery->layout->discovery ? discovery->announced_at + repeat_delays[0] : NEVER);
}

static void on_repeat_due(void *context)
{
    struct discovery *discovery = context;

    discovery->handlers->repeat_state(discovery->context);
    if (++discovery->repeats_done < ARRAY_LENGTH(repeat_delays))
        timer_set(discovery->repeat_timer,
                  discovery->announced_at + repeat_delays[discovery->repeats_done]);
}

static void answer_birth(void *context)
{
    struct discovery *discovery = context;

    if (!mqtt_client_is_connected(discovery->mqtt))
        return;
    discovery->next_birth_answer = monotonic_now() + BIRTH_ANSWER_INTERVAL;
    if (!mqtt_client_is_ready(discovery->mqtt)) {
        /* The last answer may still be queued. */
        timer_set(discovery->birth_timer, discovery->next_birth_answer);
        return;
    }
    discovery->handlers->repeat_state(discovery->context); /* first, as it is not retained */
    discovery->handlers->publish_stats(discovery->context);
    discovery_announce(discovery);
}

struct discovery *discovery_new(sd_event *event, const struct discovery_handlers *handlers,
                                void *context)
{
    struct discovery *discovery = xcalloc(1, sizeof *discovery);

    discovery->handlers = handlers;
    discovery->context = context;
    discovery->inventory = allocated(json_object());
    discovery->birth_timer = timer_new(event, answer_birth, discovery);
    discovery->repeat_timer = timer_new(event, on_repeat_due, discovery);
    return discovery;
}

void discovery_free(struct discovery *discovery)
{
    if (!discovery)
        return;
    timer_free(discovery->repeat_timer);
    timer_free(discovery->birth_timer);
    json_decref(discovery->inventory);
    free(discovery);
}

void discovery_attach(struct discovery *discovery, struct mqtt_client *mqtt,
                      const struct layout *layout)
{
    discovery->mqtt = mqtt;
    discovery->layout = layout;
}

/* Where an earlier run announced its panels, or NULL if it did not. */
static const char *old_prefix(const struct layout *layout, const json_t *old_info)
{
    const json_t *field = json_object_get(old_info, "discovery");
    const char *prefix = json_string_value(field);

    if (!field) /* version 0.1.0 does not say */
        return layout->discovery ? layout->discovery_prefix : NULL;
    return prefix && *prefix && mosquitto_pub_topic_check(prefix) == MOSQ_ERR_SUCCESS ? prefix
                                                                                      : NULL;
}

void discovery_remove_old(struct discovery *discovery, const json_t *old_info)
{
    const struct layout *layout = discovery->layout;
    const char *prefix = old_prefix(layout, old_info), *name;
    json_t *panels = json_object_get(old_info, "panels"), *panel;

    if (!prefix || json_object_size(panels) == 0)
        return;
    /* The login may not allow that prefix. If the broker hangs up for it, do not try again. */
    if (!layout->discovery || strcmp(prefix, layout->discovery_prefix) != 0) {
        if (discovery->cleared_earlier_run)
            return;
        discovery->cleared_earlier_run = true;
    }

    json_t *old_inventory = allocated(json_object());
    json_object_foreach(panels, name, panel)
        if (*name && strlen(name) <= MAX_NAME_LENGTH)
            add_to_inventory(old_inventory, device_config_topic(prefix, layout, name),
                             components_from_info(panel));
    add_to_inventory(old_inventory, counters_topic(layout), json_object());
    /* The excess can only be told once this run has an inventory of its own. */
    if (layout->discovery && json_object_size(discovery->inventory) == 0)
        discovery_announce(discovery);
    remove_excess(discovery, old_inventory);
}

void discovery_withdraw(struct discovery *discovery)
{
    /* Otherwise the inventory stays, and the next announcement removes it. */
    if (mqtt_client_is_connected(discovery->mqtt))
        replace_inventory(discovery, allocated(json_object()));
}

/* A stored `online` is old news, and arrives just after the announcement on connecting. */
static bool is_birth(const struct layout *layout, const struct message *message)
{
    const char *path = topic_below(message->topic, layout->discovery_prefix);

    return path && strcmp(path, "status") == 0 && message->retention != SENT_FROM_STORE &&
           message->length == strlen("online") &&
           memcmp(message->payload, "online", message->length) == 0;
}

void discovery_handle(struct discovery *discovery, const struct message *message)
{
    if (discovery->layout->discovery && is_birth(discovery->layout, message))
        timer_set(discovery->birth_timer, discovery->next_birth_answer);
}

void discovery_publish_counters(struct discovery *discovery, json_t *stats)
{
    if (!discovery->layout->discovery)
        return;
    char *topic = counters_topic(discovery->layout);
    publish(discovery, topic, stats);
    free(topic);
}
