#include "homeassistant/device.h"

#include <stdlib.h>

#include "base/memory.h"
#include "homeassistant/components.h"
#include "homeassistant/id.h"
#include "protocol/topics.h"

static char *device_id(const struct layout *layout, const char *panel)
{
    return id_join((const char *[]){layout->broker.prefix, layout->node, panel, NULL});
}

char *device_config_topic(const char *discovery_prefix, const struct layout *layout,
                          const char *panel)
{
    char *id = device_id(layout, panel);
    char *topic = topic_of_discovery(discovery_prefix, id);

    free(id);
    return topic;
}

static bool uses_model(const struct panel_layout *panel, const struct segpanel_model *model)
{
    for (unsigned i = 0; i < panel->chip_count; i++)
        if (panel->chips[i]->config.model == model)
            return true;
    return false;
}

/* "zlg72128", or "zlg7290, fzh100". */
static json_t *model_names(const struct panel_layout *panel)
{
    const struct segpanel_model *model;
    json_t *names = allocated(json_string(""));

    for (unsigned i = 0; (model = segpanel_model_at(i)); i++) {
        if (!uses_model(panel, model))
            continue;
        char *longer = xasprintf("%s%s%s", json_string_value(names),
                                 json_string_length(names) ? ", " : "", segpanel_model_name(model));
        json_string_set(names, longer);
        free(longer);
    }
    return names;
}

json_t *device_describe(const struct layout *layout, const struct panel_layout *panel)
{
    char *id = device_id(layout, panel->name);
    json_t *identity =
        json_pack("{s[s] ss++ so ss}", "identifiers", id, "name", layout->node, " ", panel->name,
                  "model", model_names(panel), "sw_version", SEGPANEL_VERSION);
    json_t *origin = json_pack("{ss ss}", "name", "segpanel", "sw_version", SEGPANEL_VERSION);
    json_t *components = components_describe(layout, panel, id);

    if (panel->chip_count == 1 && panel->chips[0]->board)
        json_object_set_new(identity, "model_id", json_string(panel->chips[0]->board));
    free(id);
    return allocated(json_pack("{so so so ss si so}", "device", identity, "origin", origin,
                               "availability", components_availability(layout, panel),
                               "availability_mode", "all", "qos", 1, "components", components));
}

json_t *device_components(const json_t *device)
{
    json_t *described = json_object_get(device, "components"), *component;
    json_t *components = allocated(json_object());
    const char *id;

    json_object_foreach(described, id, component)
        json_object_set(components, id, json_object_get(component, "platform"));
    return components;
}

/*
 * Home Assistant keeps a component that is merely omitted; a bare platform removes it. These go
 * first, because it skips the rest of a message at a component that it is still adding.
 */
json_t *device_with_removals(json_t *device, json_t *gone)
{
    json_t *copy = allocated(json_copy(device)), *components = allocated(json_object()), *platform;
    const char *id;

    json_object_foreach(gone, id, platform)
        json_object_set_new(components, id, json_pack("{sO}", "platform", platform));
    json_object_update(components, json_object_get(device, "components"));
    json_object_set_new(copy, "components", components);
    return copy;
}
