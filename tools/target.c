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

void target_narrow(struct target *target, const char *panel)
{
    free(target->levels);
    char *rest = xstrdup(panel), *levels = strsep(&rest, "/");
    *target = (struct target){.node = levels, .panel = rest, .levels = levels};
}

int target_parse(struct target *target, const char *address, const char *only_node,
                 const struct settings *settings)
{
    *target = (struct target){.node = only_node ? only_node : ANY, .panel = ANY};
    if (only_node && !is_name(only_node))
        return complain(EXIT_USAGE, "'%s' is not a node's name", only_node);
    if (!address)
        return 0;
    if (!is_fit_for_topic(address) || strchr(address, '/') != strrchr(address, '/'))
        return complain(EXIT_USAGE, "'%s' is not PANEL, NODE/PANEL or group/GROUP", address);
    if ((target->group = topic_below(address, GROUP_LEVEL)))
        return only_node ? complain(EXIT_USAGE, "a group spans nodes: drop --node") : 0;
    if (strchr(address, '/')) {
        if (only_node && !topic_below(address, only_node))
            return complain(EXIT_USAGE, "%s is not on the node %s", address, only_node);
        target_narrow(target, address);
        return 0;
    }
    /* A name from our own configuration must never reach another host's panel. */
    if (json_object_get(settings->panels, address) && !only_node)
        target->node = settings->node;
    target->panel = address;
    return 0;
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

json_t *target_panels(const struct target *target, json_t *fleet)
{
    json_t *panels = fleet_panels(fleet);
    for (size_t i = json_array_size(panels); i-- > 0;)
        if (!target_includes(target, fleet, json_string_value(json_array_get(panels, i))))
            json_array_remove(panels, i);
    return panels;
}

static int complain_of_none(const struct target *target, json_t *fleet)
{
    json_t *known = fleet_panels(fleet);
    char *names = some_names(known);
    if (target->group)
        complain(0, "no panel is in the group '%s'", target->group);
    else if (json_array_size(known))
        complain(0, "no panel '%s' among %s", target->panel, names);
    else if (is_any(target->node))
        complain(0, NO_PANELS);
    else
        complain(0,
                 "the broker knows no node '%s': is its segpaneld running? 'segpanelctl list' "
                 "shows the names, whose case matters",
                 target->node);
    free(names);
    json_decref(known);
    return EXIT_NO_PANEL;
}

int target_resolve(const struct target *target, json_t *fleet, json_t **panels)
{
    json_t *matches = *panels = target_panels(target, fleet);
    bool is_everything = is_any(target->node) && is_any(target->panel) && !target->group;
    if (!json_array_size(matches) && !is_everything)
        return complain_of_none(target, fleet);
    if (json_array_size(matches) < 2 || is_any(target->panel))
        return 0;
    char *names = some_names(matches);
    complain(0, "'%s' is on several nodes; choose one of %s", target->panel, names);
    free(names);
    return EXIT_NO_PANEL;
}
