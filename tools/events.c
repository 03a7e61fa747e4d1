#include "events.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "output.h"
#include "topic.h"

json_t *event_from(const struct client *client, const struct received *message)
{
    const char *leaf = topic_leaf(message->topic);
    /* The daemon retains no event, so a retained one is not a press. */
    if (message->is_replayed || (!topic_below(leaf, "key") && strcmp(leaf, "entry") != 0))
        return NULL;
    char *panel = topic_panel_address(message->topic);
    json_t *event = received_object(message);
    if (json_is_string(json_object_get(event, "event_type")) &&
        target_includes(&client->target, client->fleet, panel)) {
        json_object_set_new(event, "panel", json_string(panel));
    } else {
        json_decref(event);
        event = NULL;
    }
    free(panel);
    return event;
}

char *event_text(json_t *event)
{
    char *key = printable_value(json_object_get(event, "key"));
    char *type = printable_value(json_object_get(event, "event_type"));
    char *code = printable_value(json_object_get(event, "code"));
    char *modifiers = printable_value(json_object_get(event, "modifiers"));
    char *text = xasprintf("%s %s%s%s%s%s", *key && !*code ? key : "entry", type, *code ? " " : "",
                           code, *modifiers ? " with " : "", modifiers);
    free(modifiers);
    free(code);
    free(type);
    free(key);
    return text;
}

void event_print(json_t *event, bool as_json)
{
    if (as_json) {
        print_json(event);
        return;
    }
    char *panel = printable_value(json_object_get(event, "panel")), *text = event_text(event);
    printf("%s %s\n", panel, text);
    free(panel);
    free(text);
}

static void list_event(struct client *client, const struct received *message)
{
    json_t *event = event_from(client, message);
    if (event) {
        event_print(event, client->as_json);
        client->prints_left--;
    }
    json_decref(event);
}

/* With no panel at all it waits, because a daemon may be about to start. */
static int require_keys(const struct client *client)
{
    size_t count = client_panel_count(client);
    for (size_t i = 0; i < count; i++) {
        json_t *info = fleet_info(client->fleet, client_panel(client, i));
        if (json_object_size(json_object_get(info, "keys")) ||
            json_is_true(json_object_get(info, "entry")))
            return 0;
    }
    if (!count)
        return 0;
    char *names = some_names(client->panels);
    complain(0, "%s %s no keys; if the chip has some, add 'keys = CHIP' to the [panel] section",
             names, count == 1 ? "has" : "have");
    free(names);
    return EXIT_NO_PANEL;
}

int run_keys(struct client *client)
{
    int status = client_connect(client);
    if (status || (status = require_keys(client)))
        return status;
    client->listener = list_event;
    if ((status = client_follow(client, (const char *[]){"key/+", "entry", NULL})))
        return status;
    for (size_t i = 0; i < client_panel_count(client); i++)
        fleet_check_health(client->fleet, client_panel(client, i));
    complain(0, "waiting for keys");
    return client_listen(client);
}
