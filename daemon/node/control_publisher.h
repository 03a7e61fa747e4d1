/* PANEL/value/NAME, for each of a panel's values that people change. */
#pragma once

#include "node/services.h"

/*
 * Publishes those that differ from `published`, a JSON object that only this function fills.
 * Returns whether there were any.
 */
bool publish_controls(const struct services *services, const struct panel_layout *panel,
                      json_t *published);
/* Sends all but running timers again, unretained, as publish_controls() left them. */
void repeat_controls(struct mqtt_client *mqtt, const char *panel_topic, json_t *published);
/* Clears the topics of those among the keys of `names` that the panel, which may be NULL, lacks. */
void retract_controls(struct mqtt_client *mqtt, const char *panel_topic, json_t *names,
                      const struct panel_layout *panel);
/* The panel's `values` in NODE/info. */
json_t *controls_json(const struct panel_layout *panel);
