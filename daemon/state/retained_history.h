/*
 * Which retained messages a panel has already applied. The broker replays them at each connect,
 * and applying one again would undo whatever came after it. A message's `target` is its command's
 * path, or the `target` of the page or LED that follows its topic.
 */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "config/layout.h"
#include "mqtt/message.h"

struct retained_history;

struct retained_history *retained_history_new(void);
void retained_history_free(struct retained_history *history);

/* Whether this is a replay of something that was applied before. */
bool retained_history_is_replay(struct retained_history *history, const char *target,
                                const struct message *message);
/*
 * Call it for every message that is applied, retained or not. It returns true if the state should
 * be saved at once: the saved file has a later value, and would take this message for an old one.
 */
bool retained_history_note_applied(struct retained_history *history, const char *target,
                                   const struct message *message);
/* Forgets what the layout has no place for, as the panel forgets those values too. */
void retained_history_rebind(struct retained_history *history, const struct panel_layout *layout);

/* A new connection begins, on which the broker should replay what it was known to retain. */
void retained_history_await_replays(struct retained_history *history);
/* A new array of [topic, target]: what the broker was known to retain and has yet to replay. */
json_t *retained_history_awaited(const struct retained_history *history);
/*
 * The broker no longer has that message. Returns whether the target is as it was when the
 * connection began, so that clearing it would undo nothing newer.
 */
bool retained_history_note_gone(struct retained_history *history, const char *topic,
                                const char *target);

json_t *retained_history_save(const struct retained_history *history);
/* The history as it is now has been written to the file. */
void retained_history_note_saved(struct retained_history *history);
/* Returns NULL if `saved` is malformed. */
struct retained_history *retained_history_restore(const json_t *saved,
                                                  const struct panel_layout *layout,
                                                  struct cause *cause);
