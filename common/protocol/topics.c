#include "protocol/topics.h"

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
