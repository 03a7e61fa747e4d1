#include "protocol/topics.h"

#include <mosquitto.h>
#include <string.h>

#include "base/memory.h"

char *topic_join(const char *base, const char *levels)
{
    return xasprintf("%s/%s", base, levels);
}

char *topic_of_node(const char *prefix, const char *node)
{
    return topic_join(prefix, node);
}

char *topic_of_panel(const char *prefix, const char *node, const char *panel)
{
    return xasprintf("%s/%s/%s", prefix, node, panel);
}

char *topic_of_group(const char *prefix, const char *group)
{
    return topic_of_panel(prefix, GROUP_LEVEL, group);
}

char *topic_of_named(const char *panel, const char *kind, const char *name)
{
    return xasprintf("%s/%s/%s", panel, kind, name);
}

char *topic_of_command(const char *base, const char *path)
{
    return xasprintf("%s/%s%sset", base, path, *path ? "/" : "");
}

char *topic_of_discovery(const char *discovery_prefix, const char *device_id)
{
    return xasprintf("%s/device/%s/config", discovery_prefix, device_id);
}

const char *topic_below(const char *topic, const char *levels)
{
    size_t length = strlen(levels);
    if (!topic || strncmp(topic, levels, length) != 0 || topic[length] != '/')
        return NULL;
    return topic + length + 1;
}

const char *topic_next_level(const char *topic)
{
    const char *slash = topic ? strchr(topic, '/') : NULL;
    return slash ? slash + 1 : NULL;
}

const char *topic_below_owner(const char *prefix, const char *topic, const char *owner)
{
    const char *rest = topic_below(topic, prefix);
    return owner ? topic_below(rest, owner) : topic_next_level(rest);
}

bool topic_is_panel_leaf(const char *prefix, const char *topic, const char *owner, const char *leaf)
{
    const char *rest = topic_next_level(topic_below_owner(prefix, topic, owner));
    return rest && strcmp(rest, leaf) == 0;
}

bool topic_is_command(const char *prefix, const char *topic, const char *node)
{
    const char *rest = topic_below_owner(prefix, topic, node);
    rest = rest ? rest : topic_below_owner(prefix, topic, GROUP_LEVEL);
    const char *last = rest ? strrchr(rest, '/') : NULL;
    return last && strcmp(last, "/set") == 0;
}

bool topic_matches(const char *filter, const char *topic)
{
    bool matches = false;
    return mosquitto_topic_matches_sub(filter, topic, &matches) == MOSQ_ERR_SUCCESS && matches;
}
