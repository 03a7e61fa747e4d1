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
    const char *slash = strchr(topic, '/');
    slash = slash ? strchr(slash + 1, '/') : NULL;
    return slash ? slash + 1 : "";
}

char *topic_panel_address(const char *topic)
{
    return allocated(strndup(topic, topic_leaf(topic) - topic - 1));
}

static bool is_one_of(const char *leaf, const char *const *words)
{
    while (*words && strcmp(*words, leaf) != 0)
        words++;
    return *words;
}

bool is_report_topic(const char *topic)
{
    static const char *const of_node[] = {"status",   "info",          "stats",
                                          "counters", "status/doctor", NULL};
    static const char *const of_panel[] = {"availability", "state",   "frame",   "entry", "pong",
                                           "error",        "problem", "showing", NULL};
    const char *slash = strchr(topic, '/'), *leaf = topic_leaf(topic),
               *key = topic_below(leaf, "key");
    return (slash && is_one_of(slash + 1, of_node)) || is_one_of(leaf, of_panel) ||
           (key && is_name(key));
}
