/* One panel's content and settings. It does no I/O and reads no clock. */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "panel/command.h"
#include "panel/view.h"
#include "value/store.h"

struct panel;

/* The layout and the values must outlast it. It shows them as they were last settled. */
struct panel *panel_new(const struct panel_layout *layout, struct value_store *values,
                        struct instant now);
void panel_free(struct panel *panel);
/*
 * Moves to a reloaded layout, which may differ in anything. Pages and LEDs are matched by name,
 * and all that still fits carries on. The values must have moved first. The old layout is not used
 * after the call.
 */
void panel_rebind(struct panel *panel, const struct panel_layout *layout, struct instant now);

/* Applies a command whole or not at all. It is called for every message of a flood. */
int panel_apply(struct panel *panel, const struct command *command, struct instant now,
                struct cause *cause);
/* One of its keys was used, which lights a panel that is dark for the night. */
void panel_wake(struct panel *panel, int64_t now);
/* Shows `Err` at once, ahead of any notification: what a person did here has failed. */
void panel_show_error(struct panel *panel, struct instant now);
/* While the wall clock is wrong, whatever tells the time by it shows dashes. */
void panel_doubt_clock(struct panel *panel, bool is_wrong);

/*
 * Advances to `now` and fills the whole view. Returns when the view or the state will next
 * change unasked, other than by the view's glide, or NEVER. Call it again if the wall clock or the
 * time zone changes.
 */
int64_t panel_render(struct panel *panel, struct instant now, struct view *view);
/*
 * The view to leave on the chips at a stop, which must stay true for any length of time. It ends
 * notifications, pulses and a lamp test. What scrolls, ticks or expires becomes dashes; nothing
 * flashes.
 */
void panel_render_last(struct panel *panel, struct instant now, struct view *view);

/* The payloads of PANEL/state and PANEL/showing, as of the last render. The caller frees each. */
json_t *panel_state(const struct panel *panel);
char *panel_showing(const struct panel *panel);

enum saved_ages {
    SAVE_EVERY_AGE,
    /* Only ages that decide what is shown, so that a value sent again unchanged saves the same. */
    SAVE_NEEDED_AGES,
};

/* What should outlive a restart, with its values' readings. Only messages and expiry change it. */
json_t *panel_save(const struct panel *panel, enum saved_ages ages, struct instant now);
/*
 * Loads panel_save()'s result into a new panel, leaving out what its layout no longer has. If
 * `saved` is malformed it fails and changes nothing. Unless `wall_clock_trusted`, whatever depends
 * on its age counts as expired until panel_judge_ages().
 */
int panel_restore(struct panel *panel, const json_t *saved, struct instant now,
                  bool wall_clock_trusted, struct cause *cause);
/* The wall clock is right, or has been corrected. `saved_at` is when the state was written. */
void panel_judge_ages(struct panel *panel, struct instant now, int64_t saved_at);
/* Whether a restored page has an age that panel_judge_ages() has yet to tell. */
bool panel_awaits_clock(const struct panel *panel);
