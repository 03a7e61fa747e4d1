#include "homeassistant/writer.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/memory.h"
#include "homeassistant/id.h"
#include "protocol/topics.h"

json_t *component_add(const struct device *device, const char *platform, const char *kind,
                      const char *item, const char *name)
{
    char *id = id_join((const char *[]){kind, item, NULL});
    json_t *component =
        allocated(json_pack("{ss ss++ so}", "platform", platform, "unique_id", device->id, "-", id,
                            "name", item ? json_sprintf("%s %s", name, item) : json_string(name)));

    json_object_set_new(device->components, id, component);
    free(id);
    return component;
}

void component_set(json_t *component, const char *option, const char *value)
{
    json_object_set_new(component, option, json_string(value));
}

void component_set_topic(json_t *component, const char *option, char *topic)
{
    component_set(component, option, topic);
    free(topic);
}

void component_set_state_topic(json_t *component, const char *base, const char *level)
{
    component_set_topic(component, "state_topic", topic_join(base, level));
}

void component_set_command(const struct device *device, json_t *component, const char *path)
{
    component_set_topic(component, "command_topic", topic_of_command(device->topic, path));
}

json_t *availability_entry(const char *base, const char *level)
{
    json_t *entry = allocated(json_object());

    component_set_topic(entry, "topic", topic_join(base, level));
    return entry;
}

void component_set_expression(json_t *component, const char *option, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *expression = allocated(json_vsprintf(format, arguments));
    va_end(arguments);

    json_object_set_new(
        component, option,
        json_sprintf("{%% if value %%}{{ %s }}{%% endif %%}", json_string_value(expression)));
    json_decref(expression);
}

void component_disable_by_default(json_t *component)
{
    json_object_set_new(component, "enabled_by_default", json_false());
}

void component_need_only_daemon(const struct device *device, json_t *component)
{
    json_object_set_new(component, "availability",
                        json_pack("[o]", availability_entry(device->node_topic, "status")));
}

void component_list(json_t *components, const char *platform, const char *kind, const char *item)
{
    char *id = id_join((const char *[]){kind, item, NULL});

    json_object_set_new(components, id, json_string(platform));
    free(id);
}
