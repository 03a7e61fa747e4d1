/*
 * The values that the panels hold, by name. One that nobody has changed is left out.
 *
 *   {"count": {"number": 5}, "mode": {"choice": "HEAt"}, "lap": {"stopwatch": 61.5},
 *    "egg": {"timer": 300, "running": true, "since": T, "since_boot": M}}
 *
 * A running timer had that many seconds at the wall time T, which was M on the monotonic clock.
 * Both are in microseconds.
 */
#pragma once

#include "value/store.h"

json_t *saved_values_json(const struct value_store *store, const struct layout *layout,
                          struct instant now);
/* `saved` may be NULL. It restores every sound item, and refuses if there was another. */
int saved_values_restore(struct value_store *store, const struct layout *layout,
                         const json_t *saved, bool is_same_boot, struct instant now,
                         struct cause *cause);
