#pragma once

#include <jansson.h>

#include "config/layout.h"

/* The payload of NODE/info. */
json_t *info_json(const struct layout *layout, const char *instance, unsigned connects,
                  const char *epoch, bool simulated);
