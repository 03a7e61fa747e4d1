#include "visibility.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "topic.h"

/* `showing` may be absent, so it goes first: then it has come when `layer` has. */
const char *const *visibility_leaves(const struct sending *sending)
{
    static const char *const of_page[] = {"state", "layer", NULL};
    static const char *const of_notification[] = {"showing", "layer", NULL};
    return sending->kind == SENDS_PAGE ? of_page : of_notification;
}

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

/* As PANEL/showing will have it, or NULL if only the daemon can tell. */
static const char *text_of(const json_t *object)
{
    const char *text = json_string_value(json_object_get(object, "display"));
    text = text ? text : json_string_value(json_object_get(object, "text"));
    for (const char *next = text; next && *next; next++)
        if (iscntrl((unsigned char)*next))
            return NULL;
    if (json_object_get(object, "prefix") || json_object_get(object, "suffix") ||
        json_object_get(object, "decimals"))
        return NULL;
    return text;
}

struct sending sending_of(const char *path, const char *payload)
{
    static const char *const of_main[] = {"display", "segments", "cells", "columns"};
    struct sending sending = {SENDS_NO_CONTENT, NULL};
    json_t *object = json_loads(payload, 0, NULL);
    bool is_plain = !json_is_object(object);
    bool has_any = is_plain ? *payload != '\0' : has_content(object);
    bool is_for_main = !*path && has_any;
    for (size_t i = 0; i < ARRAY_LENGTH(of_main); i++)
        is_for_main |= *payload && strcmp(path, of_main[i]) == 0;
    if (is_for_main)
        sending = (struct sending){SENDS_PAGE, xstrdup("main")};
    else if (strcmp(path, "turn") == 0 || (has_any && topic_below(path, "page")))
        sending = (struct sending){SENDS_PAGE, xstrdup(topic_below(path, "page"))};
    else if (has_any && strcmp(path, "notify") == 0)
        sending = (struct sending){SENDS_NOTIFICATION, is_plain ? NULL : xstrdup(text_of(object))};
    json_decref(object);
    return sending;
}

static bool differs(const char *sent, const json_t *shown)
{
    return sent && json_is_string(shown) && strcmp(sent, json_string_value(shown)) != 0;
}

const char *what_hides(json_t *fleet, const char *panel, const struct sending *sending)
{
    const char *layer = fleet_layer(fleet, panel);
    if (sending->kind == SENDS_NO_CONTENT)
        return NULL;
    if (sending->kind == SENDS_NOTIFICATION && same_text(layer, "notification")) {
        /* Ours waits behind another, unless it is a word such as "unknown", which shows dashes. */
        json_t *showing = fleet_panel_value(fleet, panel, "showing");
        return differs(sending->name, showing) && differs("----", showing) ? layer : NULL;
    }
    if (layer_words(layer))
        return layer;
    json_t *turn = json_object_get(fleet_panel_value(fleet, panel, "state"), "page");
    return sending->kind == SENDS_PAGE && differs(sending->name, turn) ? "turn" : NULL;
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
