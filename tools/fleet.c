#include "fleet.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "output.h"
#include "topic.h"

/* The info of the largest configuration fits with room to spare. */
#define MAX_PAYLOAD_BYTES (8 * 1024 * 1024)
/* Kept beside a node's topics. fleet_store() takes no such topic, so nobody can publish it. */
#define ANSWERED "answered"

#define NODE_IS_SILENT                                                                             \
    "the node does not answer, though the broker has it as online: its daemon is stuck, cut off "  \
    "or gone; on that machine, sudo segpaneld --doctor finds the cause"

static json_t *received_json(const struct received *message, json_type type)
{
    if (message->length > MAX_PAYLOAD_BYTES)
        return NULL;
    json_t *value = json_loadb(message->payload, message->length, 0, NULL);
    if (value && json_typeof(value) == type)
        return value;
    json_decref(value);
    return NULL;
}

json_t *received_object(const struct received *message)
{
    return received_json(message, JSON_OBJECT);
}

bool fleet_store(json_t *fleet, const struct received *message)
{
    const char *leaf = topic_leaf(message->topic);
    const char *slash = strchr(message->topic, '/');
    if (!*leaf && slash)
        leaf = slash + 1;
    json_t *value;
    if (!strcmp(leaf, "status") || !strcmp(leaf, "availability"))
        value = json_boolean(strcmp(message->payload, "online") == 0);
    else if (!strcmp(leaf, "info") || !strcmp(leaf, "stats") || !strcmp(leaf, "state") ||
             !strcmp(leaf, "frame") || topic_matches(EVERY_VALUE, leaf))
        value = received_object(message);
    else if (!strcmp(leaf, "pages"))
        value = received_json(message, JSON_ARRAY);
    else if (!strcmp(leaf, "problem") || !strcmp(leaf, "showing") || !strcmp(leaf, "layer"))
        value = message->length ? utf8_json(message->payload) : NULL;
    else
        return false;
    bool is_new = value && !json_object_get(fleet, message->topic);
    if (value)
        json_object_set_new(fleet, message->topic, value);
    else
        json_object_del(fleet, message->topic);
    return is_new;
}

void fleet_note_answer(json_t *fleet, const char *node, bool has_answered)
{
    char *topic = topic_join(node, ANSWERED);
    json_object_set(fleet, topic, json_boolean(has_answered));
    free(topic);
}

static json_t *value_at(json_t *fleet, const char *scope, const char *leaf)
{
    char *topic = topic_join(scope, leaf);
    json_t *value = json_object_get(fleet, topic);
    free(topic);
    return value;
}

static bool is_silent(json_t *fleet, const char *panel)
{
    return json_is_false(fleet_node_value(fleet, panel, ANSWERED));
}

json_t *fleet_panel_value(json_t *fleet, const char *panel, const char *leaf)
{
    return is_silent(fleet, panel) ? NULL : value_at(fleet, panel, leaf);
}

json_t *fleet_node_value(json_t *fleet, const char *panel, const char *leaf)
{
    char *node = topic_node(panel);
    json_t *value = value_at(fleet, node, leaf);
    free(node);
    return value;
}

json_t *fleet_info(json_t *fleet, const char *panel)
{
    json_t *panels = json_object_get(fleet_node_value(fleet, panel, "info"), "panels");
    return json_object_get(panels, strchr(panel, '/') + 1);
}

bool fleet_info_lists(json_t *fleet, const char *panel, const char *list, const char *item)
{
    json_t *items = json_object_get(fleet_info(fleet, panel), list), *value;
    size_t index;
    json_array_foreach(items, index, value)
        if (same_text(json_string_value(value), item))
            return true;
    return false;
}

static void insert_sorted(json_t *addresses, const char *address)
{
    size_t low = 0, high = json_array_size(addresses);
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strverscmp(json_string_value(json_array_get(addresses, middle)), address) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    json_array_insert_new(addresses, low, utf8_json(address));
}

json_t *fleet_panels(json_t *fleet)
{
    json_t *addresses = allocated(json_array()), *value, *info;
    const char *topic, *name;
    json_object_foreach(fleet, topic, value) {
        int node_length = (int)strcspn(topic, "/");
        json_t *panels = json_object_get(value, "panels");
        if (strcmp(topic + node_length, "/info") != 0)
            continue;
        json_object_foreach(panels, name, info) {
            char *address = xasprintf("%.*s/%s", node_length, topic, name);
            if (is_name(name) && is_fit_for_topic(address) && json_is_object(info))
                insert_sorted(addresses, address);
            free(address);
        }
    }
    return addresses;
}

json_int_t fleet_protocol(json_t *fleet, const char *panel)
{
    json_t *protocol = json_object_get(fleet_node_value(fleet, panel, "info"), "protocol");
    return protocol ? json_integer_value(protocol) : 1;
}

const char *fleet_layer(json_t *fleet, const char *panel)
{
    if (!fleet_is_running(fleet, panel) || fleet_protocol(fleet, panel) < 2)
        return NULL;
    return json_string_value(fleet_panel_value(fleet, panel, "layer"));
}

const char *fleet_problem(json_t *fleet, const char *panel)
{
    if (fleet_health(fleet, panel) == HEALTH_NODE_OFFLINE)
        return NULL;
    return json_string_value(value_at(fleet, panel, "problem"));
}

enum health fleet_health(json_t *fleet, const char *panel)
{
    if (!json_is_true(fleet_node_value(fleet, panel, "status")))
        return HEALTH_NODE_OFFLINE;
    if (is_silent(fleet, panel))
        return HEALTH_NODE_SILENT;
    if (!json_is_true(fleet_panel_value(fleet, panel, "availability")))
        return HEALTH_CHIP_OFFLINE;
    return HEALTH_ONLINE;
}

bool fleet_is_running(json_t *fleet, const char *panel)
{
    enum health health = fleet_health(fleet, panel);
    return health == HEALTH_ONLINE || health == HEALTH_CHIP_OFFLINE;
}

json_t *fleet_unconfirmed(json_t *fleet, const char *panel)
{
    bool is_claim = fleet_is_running(fleet, panel) && !fleet_node_value(fleet, panel, ANSWERED);
    return is_claim ? json_true() : NULL;
}

const char *health_name(enum health health)
{
    static const char *const names[] = {"online", "chip-offline", "node-offline", "node-silent"};
    return names[health];
}

char *fleet_why_offline(json_t *fleet, const char *panel)
{
    enum health health = fleet_health(fleet, panel);
    const char *problem = fleet_problem(fleet, panel);
    if (health == HEALTH_CHIP_OFFLINE)
        return xasprintf("the panel is offline: %s", problem ? problem : "a chip does not answer");
    if (health == HEALTH_NODE_SILENT && problem)
        return xasprintf("the node does not answer; its last problem: %s", problem);
    if (health == HEALTH_NODE_SILENT)
        return xstrdup(NODE_IS_SILENT);
    return health == HEALTH_NODE_OFFLINE ? xstrdup(NODE_IS_OFFLINE) : NULL;
}

int fleet_check_health(json_t *fleet, const char *panel)
{
    char *why = fleet_why_offline(fleet, panel);
    const char *words = why ? why : fleet_problem(fleet, panel);
    int status = words ? complain(why ? EXIT_OFFLINE : 0, "%s: %s", panel, words) : 0;
    free(why);
    return status;
}
