#include "visibility.h"

#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "topic.h"

static bool has_content(const json_t *object)
{
    static const char *const fields[] = {"display", "text", "number", "segments", "cells",
                                         "columns", "bar",  "clock",  "countdown"};
    for (size_t i = 0; i < ARRAY_LENGTH(fields); i++) {
        json_t *value = json_object_get(object, fields[i]);
        if (value)
            return !same_text(json_string_value(value), "");
    }
    return false;
}

struct sending sending_of(const char *path, const char *payload)
{
    static const char *const of_main[] = {"display", "segments", "cells", "columns"};
    struct sending sending = {SENDS_NO_CONTENT, NULL};
    json_t *object = json_loads(payload, 0, NULL);
    bool has_any = json_is_object(object) ? has_content(object) : *payload != '\0';
    bool is_for_main = !*path && has_any;
    for (size_t i = 0; i < ARRAY_LENGTH(of_main); i++)
        is_for_main |= *payload && strcmp(path, of_main[i]) == 0;
    if (is_for_main)
        sending = (struct sending){SENDS_PAGE, xstrdup("main")};
    else if (strcmp(path, "turn") == 0 || (has_any && topic_below(path, "page")))
        sending = (struct sending){SENDS_PAGE, xstrdup(topic_below(path, "page"))};
    else if (has_any && strcmp(path, "notify") == 0)
        sending = (struct sending){SENDS_NOTIFICATION, NULL};
    json_decref(object);
    return sending;
}

const char *what_hides(json_t *fleet, const char *panel, const struct sending *sending)
{
    const char *layer = fleet_layer(fleet, panel);
    json_t *state = fleet_panel_value(fleet, panel, "state");
    if (sending->kind == SENDS_NO_CONTENT)
        return NULL;
    /* Ours came last, so it waits if any does. */
    if (sending->kind == SENDS_NOTIFICATION && same_text(layer, "notification"))
        return json_object_get(state, "waiting") ? layer : NULL;
    if (layer_words(layer))
        return layer;
    const char *turn = json_string_value(json_object_get(state, "page"));
    return sending->page && turn && strcmp(sending->page, turn) != 0 ? "turn" : NULL;
}

const char *layer_words(const char *layer)
{
    static const char *const words[][2] = {
        {"page", NULL},
        {"test", "a lamp test is running"},
        {"entry", "someone is typing on the panel"},
        {"off", "the power is off"},
        {"brightness", "the brightness is 0"},
        {"night", "the panel is dark for the night"},
        {"max_brightness", "max_brightness is 0"},
        {"blank", "every digit is blanked"},
        {"notification", "a notification is in front"},
        {"turn", "it is another page's turn"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++)
        if (same_text(layer, words[i][0]))
            return words[i][1];
    return layer;
}
