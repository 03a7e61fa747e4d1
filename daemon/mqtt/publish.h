/* JSON payloads on their way out. */
#pragma once

#include <jansson.h>

#include "mqtt/client.h"

/* Each takes the value. */
char *payload_from_json(json_t *value);
void publish_json(struct mqtt_client *mqtt, const char *topic, json_t *value, unsigned flags);
