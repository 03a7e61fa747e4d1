#include "target.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "output.h"
#include "topic.h"

#define ANY "+"

static bool is_any(const char *level)
{
    return strcmp(level, ANY) == 0;
}

static void replace(char **level, const char *name)
{
    free(*level);
    *level = xstrdup(name);
}

static int parse_pair(struct target *target, const char *first, const char *second)
{
    if (!is_name(second))
        return complain(EXIT_USAGE, "'%s/%s' is not PANEL, NODE/PANEL or group/GROUP", first,
                        second);
    if (strcmp(first, "group") == 0) {
        target->group = xstrdup(second);
        return is_any(target->node) ? 0 : complain(EXIT_USAGE, "a group spans nodes: drop --node");
    }
    if (!is_any(target->node) && strcmp(target->node, first) != 0)
        return complain(EXIT_USAGE, "%s/%s is not on the node %s", first, second, target->node);
    replace(&target->node, first);
    replace(&target->panel, second);
    return 0;
}

int target_parse(struct target *target, const char *address, const char *only_node,
                 const struct settings *settings)
{
    *target = (struct target){.node = xstrdup(only_node ? only_node : ANY), .panel = xstrdup(ANY)};
    if (only_node && !is_name(only_node))
        return complain(EXIT_USAGE, "'%s' is not a node's name", only_node);
    if (!address)
        return 0;
    if (!is_fit_for_topic(address))
        return complain(EXIT_USAGE, "'%s' is not PANEL, NODE/PANEL or group/GROUP", address);
    const char *slash = strchr(address, '/');
    if (slash) {
        char *first = allocated(strndup(address, slash - address));
        int status = parse_pair(target, first, slash + 1);
        free(first);
        return status;
    }
    /* A name from our own configuration must never reach another host's panel. */
    if (json_object_get(settings->panels, address) && !only_node)
        replace(&target->node, settings->node);
    replace(&target->panel, address);
    return 0;
}

void target_free(struct target *target)
{
    free(target->node);
    free(target->panel);
    free(target->group);
}

void target_narrow(struct target *target, const char *panel)
{
    size_t length = strcspn(panel, "/");
    target_free(target);
    *target = (struct target){.node = allocated(strndup(panel, length)),
                              .panel = xstrdup(panel + length + 1)};
}

bool target_is_exact(const struct target *target)
{
    return !is_any(target->node) && !is_any(target->panel);
}

bool target_includes(const struct target *target, json_t *fleet, const char *panel)
{
    if (target->group)
        return fleet_info_lists(fleet, panel, "groups", target->group);
    return (is_any(target->node) || topic_below(panel, target->node)) &&
           (is_any(target->panel) || strcmp(strchr(panel, '/') + 1, target->panel) == 0);
}

static int complain_of_none(const struct target *target, json_t *known)
{
    if (target->group)
        return complain(EXIT_NO_PANEL, "no panel is in the group '%s'", target->group);
    if (!json_array_size(known) && !is_any(target->node))
        return complain(EXIT_NO_PANEL,
                        "the broker knows no node '%s': is its segpaneld running? 'segpanelctl "
                        "list' shows the names, whose case matters",
                        target->node);
    if (!json_array_size(known))
        return complain(EXIT_NO_PANEL, NO_PANELS);
    char *names = some_names(known);
    complain(0, "no panel '%s' among %s", target->panel, names);
    free(names);
    return EXIT_NO_PANEL;
}

static int check_matches(const struct target *target, json_t *matches, json_t *known)
{
    bool is_everything = is_any(target->node) && is_any(target->panel) && !target->group;
    if (!json_array_size(matches) && !is_everything)
        return complain_of_none(target, known);
    if (json_array_size(matches) < 2 || is_any(target->panel))
        return 0;
    char *names = some_names(matches);
    complain(0, "'%s' is on several nodes; choose one of %s", target->panel, names);
    free(names);
    return EXIT_NO_PANEL;
}

int target_resolve(const struct target *target, json_t *fleet, json_t **panels)
{
    json_t *known = fleet_panels(fleet), *address;
    size_t index;
    *panels = allocated(json_array());
    json_array_foreach(known, index, address)
        if (target_includes(target, fleet, json_string_value(address)))
            json_array_append(*panels, address);
    int status = check_matches(target, *panels, known);
    json_decref(known);
    return status;
}
