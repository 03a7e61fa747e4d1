/*
 * Notices retained messages that were deleted while the daemon was away, and applies the empty
 * message that it missed. MQTT reports no deletion, so one is concluded if the broker once said
 * that it retained the message, has not replayed it now, and still has a NODE/info with the same
 * epoch. That comes by the last subscription, a wildcard, so the broker is not slow and knows
 * wildcards.
 *
 * The epoch is a random id. It is drawn when the broker has no NODE/info, and is otherwise copied
 * from that. It is saved together with what the broker retains, so a crash cannot part the two.
 */
#pragma once

#include "node/saved_state.h"

struct deleted_retained;

struct deleted_retained *deleted_retained_new(const struct services *services,
                                              const struct panel_set *panels,
                                              struct saved_state *saved);
void deleted_retained_free(struct deleted_retained *check);

/* At the start of each connection, and at its end however that comes. */
void deleted_retained_begin(struct deleted_retained *check);
void deleted_retained_end(struct deleted_retained *check);
/* Takes the epoch of the NODE/info that the broker had, or NULL. Returns the one to publish. */
const char *deleted_retained_note_epoch(struct deleted_retained *check, const char *epoch);
/* Give it every message. */
void deleted_retained_take(struct deleted_retained *check, const struct message *message);
