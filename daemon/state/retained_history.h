/*
 * The last retained message that a panel took from each topic. The broker replays it at each
 * connect, and applying it again would undo whatever came after it.
 *
 * MQTT 3.1.1 does not say whether a live message was retained. It counts as retained, since that
 * mistake ends with the panel showing what the broker has, and the opposite one lasts for good.
 */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "config/layout.h"
#include "mqtt/message.h"

#define MAX_REMEMBERED_TOPICS 512
/* A topic's `target` is its command's path, or one of these. They are part of the saved format. */
#define FOLLOWED_BY_NAME "follow/"
#define FOLLOWED_BY_WILDCARD "follow/+"

struct retained_history;

enum novelty {
    MESSAGE_NEW,
    MESSAGE_REPLAYED,
    /* The same, but by a state.json whose version 1 left out a value once it had expired. */
    MESSAGE_REPLAYED_UNDATED,
    MESSAGE_UNSURE, /* it is retained, and its topic may have been forgotten for lack of room */
};

struct retained_history *retained_history_new(void);
void retained_history_free(struct retained_history *history);

enum novelty retained_history_judge(const struct retained_history *history,
                                    const struct message *message);
/*
 * Call it once for every message that is applied or skipped as a replay. It returns true if the
 * state should be saved at once: after a crash the file might take this message for an old one.
 */
bool retained_history_note(struct retained_history *history, const char *target,
                           const struct message *message);
/* Forgets what the layout has no place for, as the panel forgets those values too. */
void retained_history_rebind(struct retained_history *history, const struct panel_layout *layout);

/* A new connection begins. Adds the topics that the broker should replay to the set `topics`. */
void retained_history_await_replays(struct retained_history *history, json_t *topics);
/* The broker has lost that message. Returns its target, or NULL if something newer has set that. */
const char *retained_history_note_gone(struct retained_history *history, const char *topic);

json_t *retained_history_save(const struct retained_history *history);
/* Returns NULL if `saved` is malformed. */
struct retained_history *retained_history_restore(const json_t *saved,
                                                  const struct panel_layout *layout,
                                                  struct cause *cause);
