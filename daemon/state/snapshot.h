/*
 * The format of state.json. A reader passes over names at the top that it does not know.
 *
 *   {"version":3,"boot":ID,"panels":{NAME:{"content":..,"retained":..}},"values":..,"rules":..}
 */
#pragma once

#include <stdio.h>

#include "panel/panel.h"
#include "state/retained_history.h"
#include "value/rules.h"

/* `boot` identifies this boot of the machine. */
json_t *snapshot_new(const char *boot);
/* Names the broker's store that the retained messages were in. Reading gives "" if there is none.
 */
void snapshot_set_broker_epoch(json_t *snapshot, const char *epoch);
const char *snapshot_broker_epoch(const json_t *snapshot);
void snapshot_add_panel(json_t *snapshot, const char *name, const struct panel *panel,
                        const struct retained_history *history, enum saved_ages ages,
                        struct instant now);
void snapshot_add_values(json_t *snapshot, const struct layout *layout,
                         const struct value_store *values, const struct rules *rules,
                         struct instant now);

/* Returns NULL if the file is not a snapshot of a known version. */
json_t *snapshot_read(FILE *file, struct cause *cause);
bool snapshot_is_from_boot(const json_t *snapshot, const char *boot);
/* Restores the held values and the rules, as far as they are sound. */
int snapshot_restore_values(const json_t *snapshot, const struct layout *layout,
                            struct value_store *values, struct rules *rules, bool is_same_boot,
                            struct instant now, struct cause *cause);
/* Loads a new panel and replaces its history, both or neither. An unknown name is no fault. */
int snapshot_restore_panel(const json_t *snapshot, const struct panel_layout *layout,
                           struct panel *panel, struct retained_history **history,
                           struct instant now, bool wall_clock_trusted, struct cause *cause);
