#include "outcomes.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "output.h"

static const char *field(const json_t *outcome, const char *name)
{
    return json_string_value(json_object_get(outcome, name));
}

static void print_successes(const char *group, json_t *outcomes, bool is_content)
{
    json_t *panels = allocated(json_array()), *outcome;
    size_t index;
    json_array_foreach(outcomes, index, outcome)
        if (same_text(field(outcome, "result"), "done"))
            json_array_append(panels, json_object_get(outcome, "panel"));
    char *names = some_names(panels);
    complain(0, "%s by %zu of %zu in %s%s%s", is_content ? "shown" : "taken",
             json_array_size(panels), json_array_size(outcomes), group, *names ? ": " : "", names);
    free(names);
    json_decref(panels);
}

static void add_remark(json_t *remarks, const char *words, const json_t *outcome)
{
    if (!words)
        return;
    if (!json_object_get(remarks, words))
        json_object_set_new(remarks, words, json_array());
    json_array_append(json_object_get(remarks, words), json_object_get(outcome, "panel"));
}

void print_outcomes(const struct client *client, json_t *outcomes, bool is_content)
{
    json_t *remarks = allocated(json_object()), *outcome, *panels;
    const char *words;
    size_t index;
    if (client->as_json)
        print_json(outcomes);
    else if (client->target.group)
        print_successes(client->target.group, outcomes, is_content);
    json_array_foreach(outcomes, index, outcome) {
        add_remark(remarks, field(outcome, "error"), outcome);
        add_remark(remarks, field(outcome, "note"), outcome);
        if (!field(outcome, "error") && !client->as_json)
            add_remark(remarks, field(outcome, "problem"), outcome);
    }
    json_object_foreach(remarks, words, panels) {
        char *names = some_names(panels);
        complain(0, "%s: %s", names, words);
        free(names);
    }
    json_decref(remarks);
}
