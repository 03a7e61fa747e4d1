/* Which topics a page or an LED may follow. */
#include <mosquitto.h>
#include <string.h>

#include "base/utf8.h"
#include "config/follow_section.h"
#include "protocol/topics.h"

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

void check_followed_topic(const struct layout *layout, const struct setting *setting)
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
