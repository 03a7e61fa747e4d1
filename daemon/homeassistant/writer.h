/* Writes the options of one component. */
#pragma once

#include <jansson.h>

#include "config/layout.h"

/* A description being written. */
struct device {
    const struct panel_layout *panel;
    const char *id;
    char *node_topic, *topic;
    json_t *components;
    int resend_seconds; /* how much older than the latest event a resent one can be */
};

/* Adds the component for `kind`, or for its `item` if that is not NULL, and lends it. */
json_t *component_add(const struct device *device, const char *platform, const char *kind,
                      const char *item, const char *name);
/* Puts only its id and platform into an inventory's `components`. */
void component_list(json_t *components, const char *platform, const char *kind, const char *item);

void component_set(json_t *component, const char *option, const char *value);
/* Takes the topic. */
void component_set_topic(json_t *component, const char *option, char *topic);
void component_set_state_topic(json_t *component, const char *base, const char *level);
void component_set_command(const struct device *device, json_t *component, const char *path);
/* An expression over a JSON payload. It skips the empty one that clears a removed panel's topic. */
__attribute__((format(printf, 3, 4))) void
component_set_expression(json_t *component, const char *option, const char *format, ...);
void component_disable_by_default(json_t *component);
/* The component then stays available while the panel's chips are offline. */
void component_need_only_daemon(const struct device *device, json_t *component);

/* One entry of an `availability` list. */
json_t *availability_entry(const char *base, const char *level);
