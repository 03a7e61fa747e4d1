#include "mqtt/publish.h"

#include <stdlib.h>

#include "base/memory.h"

char *payload_from_json(json_t *value)
{
    char *payload = allocated(json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(15)));
    json_decref(value);
    return payload;
}

void publish_json(struct mqtt_client *mqtt, const char *topic, json_t *value, unsigned flags)
{
    char *payload = payload_from_json(value);
    mqtt_client_publish(mqtt, topic, payload, flags);
    free(payload);
}
