/*
 * What a panel's values last got from their topics, in state.json. Files are simply read again.
 *
 *   {"target": "follow/out/c", "topic": "a/b", "value": "9", "since": T}
 *
 * Where "topic" is a wildcard, "source" is the topic that the value came on. A reading that is no
 * text has "picked" in place of "value": its JSON as a string, so that it cannot make the file too
 * deep to read. Version 1 has "name" and "json" in place of "target".
 */
#pragma once

#include "panel/field.h"
#include "panel/panel.h"

json_t *saved_readings_json(const struct value_store *values, const struct panel_layout *layout,
                            enum saved_ages ages, struct instant now);
/* With no `values` it only checks the item. */
int saved_reading_restore(struct value_store *values, const struct panel_layout *layout,
                          struct field item, struct instant now, bool wall_clock_trusted,
                          struct cause *cause);
