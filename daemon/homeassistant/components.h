/* A panel's entities, which Home Assistant's MQTT discovery calls components. It does no I/O. */
#pragma once

#include <jansson.h>

#include "config/layout.h"

/* Below NODE: the retained copy of NODE/stats that the sensors read. */
#define COUNTERS_LEVEL "counters"

/* Each component's options, by its id. */
json_t *components_describe(const struct layout *layout, const struct panel_layout *panel,
                            const char *device_id);
/* The topics that must say `online`, for each component that names none of its own. */
json_t *components_availability(const struct layout *layout, const struct panel_layout *panel);
/*
 * The components of a panel's entry in NODE/info, which may be any JSON, as {"id": "platform"}.
 * It leaves out those that every panel has.
 */
json_t *components_from_info(const json_t *panel_info);
