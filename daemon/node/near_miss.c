#include "node/near_miss.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "panel/command.h"
#include "protocol/topics.h"

static void add_filter(json_t *filters, const struct layout *layout, const char *node,
                       const char *ending)
{
    char *panels = topic_of_panel(layout->broker.prefix, node, "+");
    char *filter = topic_join(panels, ending);
    json_object_set_new(filters, filter, json_false());
    free(filter);
    free(panels);
}

static void add_commands_without_set(json_t *filters, const struct layout *layout)
{
    const char *command;
    for (unsigned i = 0; i < layout->panel_count; i++) {
        for (unsigned j = 0; (command = command_ability(&layout->panels[i], j)); j++) {
            bool is_named = strcmp(command, "led") == 0 || strcmp(command, "page") == 0;
            char *ending = is_named ? topic_join(command, "+") : xstrdup(command);
            add_filter(filters, layout, layout->node, ending);
            free(ending);
        }
    }
}

/* Tries no capitals, one, and all. */
static void add_other_cases(json_t *filters, const struct layout *layout)
{
    char *name = xstrdup(layout->node);
    const size_t capitals[] = {0, 1, strlen(name)};
    for (size_t i = 0; i < ARRAY_LENGTH(capitals); i++) {
        for (size_t j = 0; name[j]; j++)
            name[j] = (char)(j < capitals[i] ? toupper : tolower)((unsigned char)name[j]);
        if (strcmp(name, layout->node) == 0 || strcmp(name, GROUP_LEVEL) == 0)
            continue;
        add_filter(filters, layout, name, "set");
        add_filter(filters, layout, name, "+/set");
        add_filter(filters, layout, name, "+/+/set");
    }
    free(name);
}

/* `qos = 0` is for a broker that pays for each subscription, so it gets only the likeliest two. */
json_t *near_miss_filters(const struct layout *layout, bool with_other_cases)
{
    json_t *filters = allocated(json_object());
    add_filter(filters, layout, layout->node, "display");
    add_filter(filters, layout, layout->node, "+/set/");
    if (layout->broker.qos > 0 || with_other_cases) {
        add_filter(filters, layout, layout->node, "set/");
        add_filter(filters, layout, layout->node, "+/+/set/");
        add_commands_without_set(filters, layout);
    }
    if (with_other_cases)
        add_other_cases(filters, layout);
    return filters;
}

char *near_miss_explain(const struct layout *layout, const char *topic, struct cause *cause)
{
    const char *rest = topic_below_owner(layout->broker.prefix, topic, NULL);
    size_t length = strlen(topic);
    if (!topic_below_owner(layout->broker.prefix, topic, layout->node)) {
        char *meant = topic_of_panel(layout->broker.prefix, layout->node, rest);
        refuse(cause, "case matters, and this node is \"%s\"; publish to %s", layout->node, meant);
        free(meant);
    } else if (length > strlen("/set/") && strcmp(topic + length - strlen("/set/"), "/set/") == 0) {
        refuse(cause, "the topic ends in a slash; publish to %.*s", (int)length - 1, topic);
    } else {
        refuse(cause, "a command's topic ends in /set; publish to %s%sset", topic,
               topic[length - 1] == '/' ? "NAME/" : "/");
    }
    return allocated(strndup(rest, strcspn(rest, "/")));
}
