/* The format of state.json: {"version":3,"boot":ID,"panels":{NAME:{"content":..,"retained":..}}} */
#pragma once

#include <stdio.h>

#include "panel/panel.h"
#include "state/retained_history.h"

/* `boot` identifies this boot of the machine. */
json_t *snapshot_new(const char *boot);
/* Names the broker's store that the retained messages were in. Reading gives "" if there is none.
 */
void snapshot_set_broker_epoch(json_t *snapshot, const char *epoch);
const char *snapshot_broker_epoch(const json_t *snapshot);
void snapshot_add_panel(json_t *snapshot, const char *name, const struct panel *panel,
                        const struct retained_history *history, enum saved_ages ages,
                        struct instant now);

/* Returns NULL if the file is not a snapshot of a known version. */
json_t *snapshot_read(FILE *file, struct cause *cause);
bool snapshot_is_from_boot(const json_t *snapshot, const char *boot);
/* Loads a new panel and replaces its history, both or neither. An unknown name is no fault. */
int snapshot_restore_panel(const json_t *snapshot, const struct panel_layout *layout,
                           struct panel *panel, struct retained_history **history,
                           struct instant now, bool wall_clock_trusted, struct cause *cause);
