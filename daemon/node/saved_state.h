/*
 * Loads state.json into the panels and takes the snapshots that replace it. After a reboot the
 * ages in the file mean nothing until the wall clock is right, so this also watches for that.
 */
#pragma once

#include "node/panel_runtime.h"

struct saved_state;

/* Its saver is for services->saver. */
struct saved_state *saved_state_new(const struct services *services,
                                    const struct panel_set *panels);
struct saver *saved_state_saver(const struct saved_state *state);
/* Writes what is unsaved, waiting for the disk until `deadline`, and frees it all. */
void saved_state_finish(struct saved_state *state, int64_t deadline);

/* See deleted_retained.h. It is empty until one is restored or set. */
const char *saved_state_broker_epoch(const struct saved_state *state);
void saved_state_set_broker_epoch(struct saved_state *state, const char *epoch);

/* Once, before the panels are first painted. */
void saved_state_restore(struct saved_state *state);
/* The wall clock may have been set. The caller repaints the panels afterwards. */
void saved_state_check_clock(struct saved_state *state);
