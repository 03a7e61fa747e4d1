/* A panel as Home Assistant's MQTT discovery describes a device. It does no I/O. */
#pragma once

#include <jansson.h>

#include "config/layout.h"

/* Where the panel's description is retained. The caller frees it. */
char *device_config_topic(const char *discovery_prefix, const struct layout *layout,
                          const char *panel);
json_t *device_describe(const struct layout *layout, const struct panel_layout *panel);

/* A description's components, as {"id": "platform"}. */
json_t *device_components(const json_t *device);
/* A copy of `device` that also tells Home Assistant to remove the components in `gone`. */
json_t *device_with_removals(json_t *device, json_t *gone);
