/* Reading the values that people change. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "client.h"
#include "output.h"
#include "roll_call.h"
#include "table.h"
#include "topic.h"

/* The seconds from now until a time such as 2027-01-02T10:05:00.000Z, or NAN. */
static double seconds_until(const json_t *time)
{
    struct tm utc = {0};
    const char *text = json_string_value(time);
    const char *rest = text ? strptime(text, "%Y-%m-%dT%H:%M:%S", &utc) : NULL;
    if (!rest)
        return NAN;
    double fraction = *rest == '.' ? strtod(rest, NULL) : 0;
    return (double)timegm(&utc) + fraction - (double)instant_now().wall / SECOND;
}

/* A running timer is not published as it ticks. It is rounded as the panel rounds it. */
static void bring_up_to_date(json_t *value)
{
    double seconds = ceil(seconds_until(json_object_get(value, "ends")));
    if (isnan(seconds))
        seconds = floor(-seconds_until(json_object_get(value, "since")));
    if (isfinite(seconds) && json_is_true(json_object_get(value, "running")))
        json_object_set_new(value, "value", json_integer(llround(fmax(seconds, 0))));
}

static json_t *values_of(json_t *fleet, const char *panel)
{
    return json_object_get(fleet_info(fleet, panel), "values");
}

/* Its part of NODE/info and its own topic, in one object. NULL if the broker lacks the latter. */
static json_t *describe(json_t *fleet, const char *panel, const char *name)
{
    char *leaf = topic_join("value", name);
    json_t *state = fleet_panel_value(fleet, panel, leaf);
    free(leaf);
    if (!state)
        return NULL;
    json_t *value = allocated(json_pack("{ss ss sO*}", "panel", panel, "name", name, "unconfirmed",
                                        fleet_unconfirmed(fleet, panel)));
    json_object_update_missing(value, json_object_get(values_of(fleet, panel), name));
    json_object_update_missing(value, state);
    bring_up_to_date(value);
    return value;
}

static bool is_asked_for(const struct client *client, const char *name)
{
    const char *asked = client->options->operands[1];
    return !asked || strcasecmp(asked, name) == 0;
}

/* Adds those of the panel's values that were asked for, or says why not. */
static int add_values(json_t *values, const struct client *client, const char *panel)
{
    const char *name;
    json_t *unused;
    bool has_any = false;
    json_object_foreach(values_of(client->fleet, panel), name, unused) {
        if (!is_asked_for(client, name))
            continue;
        if (!fleet_is_running(client->fleet, panel))
            return fleet_check_health(client->fleet, panel);
        json_t *value = describe(client->fleet, panel, name);
        if (!value)
            return complain(EXIT_OFFLINE, "%s: the broker has nothing on value/%s", panel, name);
        json_array_append_new(values, value);
        has_any = true;
    }
    return has_any ? fleet_check_health(client->fleet, panel) : 0;
}

static int complain_of_name(const struct client *client)
{
    json_t *names = allocated(json_array()), *unused;
    const char *name;
    for (size_t i = 0; i < client_panel_count(client); i++)
        json_object_foreach(values_of(client->fleet, client_panel(client, i)), name, unused)
            json_array_append_new(names, json_string(name));
    char *known = some_names(names);
    complain(0, "no value '%s' among %s", client->options->operands[1], known);
    free(known);
    json_decref(names);
    return EXIT_NO_PANEL;
}

/* Dashes for none, as on the panel. The caller frees it. */
static char *value_text(const json_t *value)
{
    json_t *held = json_object_get(value, "value");
    return !held || json_is_null(held) ? xstrdup("----") : printable_value(held);
}

static json_t *remark(const json_t *value)
{
    json_t *running = json_object_get(value, "running"), *wanted = json_object_get(value, "wanted");
    if (running)
        return json_string(json_is_true(running) ? "running" : "stopped");
    if (!wanted)
        return json_null();
    char *text = printable_value(wanted);
    json_t *words = json_sprintf("wants %s", text);
    free(text);
    return words;
}

static void print_values(json_t *values)
{
    json_t *rows = allocated(json_array()), *value;
    size_t index;
    json_array_foreach(values, index, value) {
        char *text = value_text(value);
        json_array_append_new(rows, json_pack("[O O O? s o]", json_object_get(value, "panel"),
                                              json_object_get(value, "name"),
                                              json_object_get(value, "kind"), text, remark(value)));
        free(text);
    }
    print_table((const char *[]){"PANEL", "NAME", "KIND", "VALUE", "STATE", NULL}, 4, rows);
}

int read_values(struct client *client)
{
    int status = client_connect(client);
    if (status ||
        (status = client_keep_panels(client, "value", "has a value that people change")) ||
        (status = client_fetch(client, (const char *[]){EVERY_VALUE, NULL})) ||
        (status = roll_call(client)))
        return status;
    json_t *values = allocated(json_array());
    for (size_t i = 0; i < client_panel_count(client); i++) {
        int failure = add_values(values, client, client_panel(client, i));
        status = status ? status : failure;
    }
    bool has_name = client->options->operands[1], has_any = json_array_size(values);
    if (has_name && !has_any && !status) {
        status = complain_of_name(client);
    } else if (client->as_json) {
        print_json(values);
    } else if (has_any && has_name && !client->target.group) {
        char *text = value_text(json_array_get(values, 0));
        puts(text);
        free(text);
    } else if (has_any) {
        print_values(values);
    }
    json_decref(values);
    return status;
}
