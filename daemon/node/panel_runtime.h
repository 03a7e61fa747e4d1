/*
 * One panel at run time: its content, keypad and publisher, and the repaints between them. Only
 * one repaint is on the bus at a time, so a flood costs one render for each that the bus can take.
 */
#pragma once

#include <jansson.h>

#include "keys/discarded.h"
#include "node/services.h"
#include "state/retained_history.h"

struct panel_runtime;

/* Every panel of the node, in the layout's order. */
struct panel_set {
    struct panel_runtime **runtimes;
    unsigned count;
};

struct panel_runtime *panel_runtime_new(const struct services *services,
                                        const struct panel_layout *layout, const char *node_topic);
void panel_runtime_free(struct panel_runtime *runtime);
/* Before a reload or a stop: see keypad_prepare_for(). */
void panel_runtime_release_keys(struct panel_runtime *runtime, const struct panel_layout *next,
                                struct discarded_keys *discarded);
/* Moves to a reloaded layout, which may differ in anything. The old one must still exist. */
void panel_runtime_rebind(struct panel_runtime *runtime, const struct panel_layout *layout,
                          const char *node_topic);

struct panel *panel_runtime_panel(const struct panel_runtime *runtime);
struct retained_history *panel_runtime_history(const struct panel_runtime *runtime);
void panel_runtime_save(const struct panel_runtime *runtime, json_t *snapshot,
                        enum saved_ages ages);
/* Sets the cause if the snapshot's part for this panel is damaged. */
void panel_runtime_restore(struct panel_runtime *runtime, const json_t *snapshot,
                           bool wall_clock_trusted, struct cause *damage);

/*
 * `path` is as for command_decode(). A replay of a retained message is skipped, with success. The
 * panel shows it after value_runtime_settle(), so that several commands make one repaint.
 */
int panel_runtime_command(struct panel_runtime *runtime, const char *path,
                          const struct message *message, struct cause *cause);
/* The same for an action's command. */
int panel_runtime_act(struct panel_runtime *runtime, const char *path, const char *payload,
                      struct cause *cause);
/* Repaints if it has had a command, or has new values. */
void panel_runtime_catch_up(struct panel_runtime *runtime, bool has_new_values);
/*
 * Gives one of its values what was picked from a message, and dates that. A replay is skipped
 * likewise. If it returns true for any value, call panel_runtime_remember() once all have had
 * theirs. The panels show it after value_runtime_settle().
 */
bool panel_runtime_follow(struct panel_runtime *runtime, const struct value_layout *follow,
                          const struct message *message, struct reading reading);
void panel_runtime_remember(struct panel_runtime *runtime, const char *target,
                            const struct message *message);

bool panel_runtime_uses(const struct panel_runtime *runtime, const struct chip_layout *chip);
void panel_runtime_take_key(struct panel_runtime *runtime, const struct queued_key *key);
void panel_runtime_notice_chip(struct panel_runtime *runtime, const struct chip_layout *chip,
                               bool went_offline);
void panel_runtime_show_error(struct panel_runtime *runtime);
/* The outbox has dropped an event. If it held this panel's code, the panel shows `Err`. */
void panel_runtime_notice_drop(struct panel_runtime *runtime, const char *topic);

/* Repaints, now or when the repaint in progress ends. */
void panel_runtime_update(struct panel_runtime *runtime);
/* Publishes what is waiting for the broker. */
void panel_runtime_publish(struct panel_runtime *runtime);
/* The next panel_runtime_publish() sends every retained topic again. */
void panel_runtime_repeat(struct panel_runtime *runtime);
void panel_runtime_repeat_for_discovery(struct panel_runtime *runtime);

/* At a stop: paints what is safe to leave lit, and then, once the buses have ended, publishes it.
 */
void panel_runtime_paint_last(struct panel_runtime *runtime);
void panel_runtime_publish_last(struct panel_runtime *runtime);
