#include "topic.h"

#include <mosquitto.h>
#include <string.h>

#include "base/memory.h"

#define MAX_LENGTH 1024

bool is_fit_for_topic(const char *levels)
{
    size_t length = strlen(levels);
    return length && length <= MAX_LENGTH && levels[0] != '/' && levels[length - 1] != '/' &&
           !strstr(levels, "//") && !strpbrk(levels, "+#") &&
           mosquitto_validate_utf8(levels, (int)length) == MOSQ_ERR_SUCCESS;
}

bool is_name(const char *name)
{
    return is_fit_for_topic(name) && !strchr(name, '/');
}

const char *topic_leaf(const char *topic)
{
    const char *leaf = topic_next_level(topic_next_level(topic));
    return leaf ? leaf : "";
}

char *topic_node(const char *topic)
{
    return allocated(strndup(topic, strcspn(topic, "/")));
}

char *topic_panel_address(const char *topic)
{
    return allocated(strndup(topic, topic_leaf(topic) - topic - 1));
}
