/* Where a value comes from: `topic`, `file` or `system`. */
#include <mosquitto.h>
#include <string.h>

#include "base/utf8.h"
#include "config/builder.h"
#include "ini/values.h"
#include "protocol/topics.h"

#define SHORTEST_EVERY (100 * MILLISECOND)
#define DEFAULT_EVERY (5 * SECOND)

static void check_wildcard(const struct layout *layout, const struct setting *setting)
{
    if (topic_below_owner(layout->broker.prefix, setting->value, layout->node))
        refuse_setting(setting, "a wildcard never matches this node's own topics; write the one "
                                "topic in full");
    else if (topic_is_panel_leaf(layout->broker.prefix, setting->value, NULL, "entry"))
        refuse_setting(setting, "a wildcard never matches entered codes; follow another topic");
}

static bool has_star_level(const char *topic)
{
    for (const char *at = topic; (at = strchr(at, '*')); at++)
        if ((at == topic || at[-1] == '/') && (!at[1] || at[1] == '/'))
            return true;
    return false;
}

static void check_followed_topic(const struct layout *layout, const struct setting *setting)
{
    const char *topic = setting->value;
    if (!*topic || strchr(topic, '\t'))
        refuse_setting(setting, "write the topic to follow, as in zigbee2mqtt/garden, with no tab");
    else if (starts_with(topic, "$share/"))
        refuse_setting(setting, "a $share subscription gets only some of the messages; write the "
                                "topic without it");
    else if (mosquitto_sub_topic_check(topic) != MOSQ_ERR_SUCCESS)
        refuse_setting(setting, "a wildcard is a whole level: '+' for one, as in rtl/+/garden, or "
                                "'#' at the end, as in rtl/#");
    else if (topic_is_command(layout->broker.prefix, topic, layout->node))
        refuse_setting(setting, "that is one of this node's command topics; follow the topic "
                                "where the value comes from");
    else if (topic_is_panel_leaf(layout->broker.prefix, topic, layout->node, "error"))
        refuse_setting(setting, "a page reports its own faults there, which could loop without "
                                "end; follow another topic");
    else if (topic_is_panel_leaf(layout->broker.prefix, topic, layout->node, "entry"))
        refuse_setting(setting, "a page would publish and save the codes; to see them as they "
                                "are typed, set 'mask = no' in [entry]");
    else if (strpbrk(topic, "+#"))
        check_wildcard(layout, setting);
    if (has_star_level(topic))
        warn_setting(
            setting,
            "'*' is no wildcard in MQTT; write '+' for one level, or '#' for all the rest");
}

static void read_topic(const struct layout *layout, struct setting *setting,
                       struct value_layout *value)
{
    if (!value_text(setting, MAX_TOPIC_LENGTH))
        return;
    setting->value = fill_in_topic(layout, setting, setting->value);
    check_followed_topic(layout, setting);
    value->origin = value->topic = setting->value;
    value->has_wildcard = strpbrk(value->topic, "+#");
    value->names_entry = topic_is_panel_leaf(layout->broker.prefix, value->topic, NULL, "entry");
}

static void read_file(const struct setting *setting, struct value_layout *value)
{
    value->origin = value->path = keep_with(setting, value_path(setting));
    if (value->path && strchr(setting->value, '*'))
        warn_setting(setting, "a '*' is not expanded; write the path in full");
}

static void read_system(const struct setting *setting, struct value_layout *value)
{
    static const char *const names[] = {"ip", "hostname", "cpu_temperature", "load", "uptime"};
    static const char *const paths[ARRAY_LENGTH(names)] = {
        [SYSTEM_CPU_TEMPERATURE] = "/sys/class/thermal/thermal_zone0/temp",
        [SYSTEM_LOAD] = "/proc/loadavg",
        [SYSTEM_UPTIME] = "/proc/uptime",
    };
    value->fact = value_choice(setting, names, ARRAY_LENGTH(names), SYSTEM_IP);
    value->origin = names[value->fact];
    value->path = paths[value->fact];
}

void read_source(const struct layout *layout, struct setting *setting, struct value_layout *value)
{
    const struct setting *every = section_find(setting->section, "every");
    if (value->source == SOURCE_TOPIC)
        read_topic(layout, setting, value);
    else if (value->source == SOURCE_FILE)
        read_file(setting, value);
    else if (value->source == SOURCE_SYSTEM)
        read_system(setting, value);
    if (every && !value->path)
        refuse_setting(every, "this follows each change by itself, and is not read at intervals; "
                              "remove the line");
    value->every = value_duration(every, SHORTEST_EVERY, DAY, DEFAULT_EVERY);
}
