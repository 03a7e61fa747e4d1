/* The subcommands that describe panels. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "client.h"
#include "output.h"
#include "roll_call.h"
#include "table.h"
#include "topic.h"
#include "visibility.h"

/* A daemon that died has left it retained, and it may no longer be true. */
static json_t *showing(json_t *fleet, const char *panel)
{
    return fleet_is_running(fleet, panel) ? fleet_panel_value(fleet, panel, "showing") : NULL;
}

static json_t *describe(json_t *fleet, const char *panel)
{
    json_t *node = fleet_node_value(fleet, panel, "info");
    return allocated(json_pack(
        "{ss ss ss* sO* sO* sO* sO* sO* sO* sO* sO* sO* ss*}", "panel", panel, "status",
        health_name(fleet_health(fleet, panel)), "problem", fleet_problem(fleet, panel), "version",
        json_object_get(node, "version"), "simulated", json_object_get(node, "simulated"), "info",
        fleet_info(fleet, panel), "state", fleet_panel_value(fleet, panel, "state"), "frame",
        fleet_panel_value(fleet, panel, "frame"), "stats", fleet_node_value(fleet, panel, "stats"),
        "showing", showing(fleet, panel), "unconfirmed", fleet_unconfirmed(fleet, panel), "config",
        json_object_get(node, "config"), "layer", fleet_layer(fleet, panel)));
}

static void print_descriptions(const struct client *client)
{
    json_t *descriptions = allocated(json_array());
    for (size_t i = 0; i < client_panel_count(client); i++)
        json_array_append_new(descriptions, describe(client->fleet, client_panel(client, i)));
    print_json(descriptions);
    json_decref(descriptions);
}

static json_t *make_row(json_t *fleet, const char *panel)
{
    json_t *info = fleet_info(fleet, panel), *text = showing(fleet, panel);
    if (!text)
        text = json_object_get(fleet_panel_value(fleet, panel, "state"), "text");
    return json_pack("[s s O? i i O? O? s?]", panel, health_name(fleet_health(fleet, panel)),
                     json_object_get(info, "digits"),
                     (int)json_object_size(json_object_get(info, "keys")),
                     (int)json_array_size(json_object_get(info, "leds")),
                     json_object_get(info, "groups"), text, fleet_problem(fleet, panel));
}

/* If the nodes differ in this field of their info, adds it to each row, and marks the odd ones. */
static void add_differences(json_t *rows, const struct client *client, const char *field)
{
    json_t *nodes = allocated(json_object()); /* the set of them, for each value */
    json_t *values = allocated(json_array()), *value;
    const char *commonest = "";
    for (size_t i = 0; i < client_panel_count(client); i++) {
        const char *panel = client_panel(client, i);
        value = json_object_get(fleet_node_value(client->fleet, panel, "info"), field);
        const char *text = json_string_value(value);
        json_array_append(values, text ? value : json_null());
        if (!text)
            continue;
        if (!json_object_get(nodes, text))
            json_object_set_new(nodes, text, json_object());
        json_t *alike = json_object_get(nodes, text);
        json_object_setn(alike, panel, strcspn(panel, "/"), json_true());
        if (json_object_size(alike) > json_object_size(json_object_get(nodes, commonest)))
            commonest = text;
    }
    size_t index;
    json_array_foreach(values, index, value) {
        const char *text = json_object_size(nodes) > 1 ? json_string_value(value) : NULL;
        json_array_append_new(json_array_get(rows, index),
                              text ? json_sprintf("%s%s", text, strcmp(text, commonest) ? "*" : "")
                                   : json_null());
    }
    json_decref(values);
    json_decref(nodes);
}

static void print_list(const struct client *client)
{
    json_t *rows = allocated(json_array());
    for (size_t i = 0; i < client_panel_count(client); i++)
        json_array_append_new(rows, make_row(client->fleet, client_panel(client, i)));
    add_differences(rows, client, "version");
    add_differences(rows, client, "config");
    print_table((const char *[]){"PANEL", "STATUS", "DIGITS", "KEYS", "LEDS", "GROUPS", "TEXT",
                                 "PROBLEM", "VERSION", "CONFIG", NULL},
                7, rows);
}

static int survey(struct client *client)
{
    int status = client_connect(client);
    /* These may be absent, so they go first: then they have come when the others have. */
    if (!status)
        status = client_try(client, client_follow, (const char *[]){"layer", NULL});
    if (!status)
        status = client_follow(client, (const char *[]){"showing", NULL});
    if (!status)
        status = client_fetch(client, (const char *[]){"state", "frame", NULL});
    return status ? status : roll_call(client);
}

int run_list(struct client *client)
{
    int status = survey(client);
    if (status)
        return status;
    if (client->as_json)
        print_descriptions(client);
    else if (client_panel_count(client))
        print_list(client);
    else
        complain(0, NO_PANELS);
    return 0;
}

static bool lacks_stats(json_t *fleet, const char *panel)
{
    return fleet_is_running(fleet, panel) && !fleet_node_value(fleet, panel, "stats");
}

/* Addresses are sorted, so the panels of a node are neighbours. */
static void request_stats(struct client *client)
{
    client_subscribe(client, client->target.node, "stats");
    client_sync(client);
    for (size_t i = 0; i < client_panel_count(client); i++) {
        char *node = topic_node(client_panel(client, i));
        if (lacks_stats(client->fleet, client_panel(client, i)) &&
            !(i && topic_below(client_panel(client, i - 1), node)))
            client_command(client, node, "stats", "");
        free(node);
    }
}

/* A login that may only read gets no counters, and that is no failure. */
static int gather_stats(struct client *client)
{
    int64_t deadline = monotonic_now() + client->settings.timeout;
    int status = 0;
    request_stats(client);
    for (size_t i = 0; i < client_panel_count(client); i++)
        while (!status && lacks_stats(client->fleet, client_panel(client, i)) &&
               !client->session.refused_message && monotonic_now() < deadline)
            status = client_wait(client, deadline, -1);
    return status;
}

static void print_field(const char *label, json_t *value)
{
    char *text = printable_value(value);
    if (*text)
        printf("  %-11s %s\n", label, text);
    free(text);
}

static void print_fields(json_t *object, const char *const *names)
{
    for (; *names; names++)
        print_field(*names, json_object_get(object, *names));
}

static void print_names(const char *label, json_t *object)
{
    json_t *names = allocated(json_array()), *unused;
    const char *name;
    json_object_foreach(object, name, unused)
        json_array_append_new(names, json_string(name));
    print_field(label, names);
    json_decref(names);
}

static void print_layer(const char *layer)
{
    json_t *text = layer_words(layer) ? json_sprintf("%s: %s", layer, layer_words(layer)) : NULL;
    print_field("layer", text);
    json_decref(text);
}

static void print_status(json_t *fleet, const char *panel)
{
    json_t *node = fleet_node_value(fleet, panel, "info"), *info = fleet_info(fleet, panel);
    print_text(stdout, panel);
    printf(": %s%s\n", health_name(fleet_health(fleet, panel)),
           json_is_true(json_object_get(node, "simulated")) ? ", simulated" : "");
    json_t *problem = json_string(fleet_problem(fleet, panel));
    print_field("problem", problem);
    json_decref(problem);
    print_field("showing", showing(fleet, panel));
    print_layer(fleet_layer(fleet, panel));
    print_fields(
        fleet_panel_value(fleet, panel, "state"),
        (const char *[]){"text", "page", "power", "brightness", "flash", "blank", "leds", NULL});
    print_field("night", json_object_get(info, "night"));
    if (!same_text(json_string_value(json_object_get(info, "face")), "seven"))
        print_field("face", json_object_get(info, "face"));
    print_fields(info, (const char *[]){"digits", "chips", "groups", "pages", "abilities", NULL});
    print_names("keys", json_object_get(info, "keys"));
    print_names("values", json_object_get(info, "values"));
    print_fields(node, (const char *[]){"version", "config", NULL});
    print_field("counters", fleet_node_value(fleet, panel, "stats"));
}

int run_status(struct client *client)
{
    int status = survey(client);
    if (status || (status = client_require_panels(client)) || (status = gather_stats(client)))
        return status;
    if (client->as_json)
        print_descriptions(client);
    for (size_t i = 0; !client->as_json && i < client_panel_count(client); i++) {
        fputs(i ? "\n" : "", stdout);
        print_status(client->fleet, client_panel(client, i));
    }
    status = flush_output();
    for (size_t i = 0; i < client_panel_count(client); i++)
        if (fleet_health(client->fleet, client_panel(client, i)) != HEALTH_ONLINE &&
            fleet_check_health(client->fleet, client_panel(client, i)))
            status = EXIT_OFFLINE;
    return status;
}
