/* The entities of a panel's values that people change. It does no I/O. */
#pragma once

#include "homeassistant/writer.h"

void value_components_add(const struct device *device);
/* Lists those of a panel's `values` in NODE/info, which may be any JSON. */
void value_components_from_info(json_t *components, json_t *values);
