/*
 * LEDs that are lit for a moment. They are no setting, so they are never saved.
 *
 * A slow bus must not eat into a pulse. A panel is not rendered again until its chips have taken
 * the last view, so a pulse is timed from the render after the one that first showed it.
 */
#pragma once

#include "panel/settings.h"

struct pulse {
    unsigned led; /* in the layout */
    int64_t length;
    bool was_rendered;
    int64_t end; /* NEVER until it is lit */
};

struct pulses {
    struct pulse *list;
    unsigned count;
};

/*
 * Starts the pulses that a change asks for, and ends those of the other LEDs that it names. Call it
 * before settings_apply(), so that a `toggle` finds a pulsing LED on.
 */
void pulses_apply(struct pulses *pulses, struct settings *settings,
                  const struct settings_change *change, int64_t now);
/* Call it once for each render. Returns when the next is due, or NEVER. */
int64_t pulses_advance(struct pulses *pulses, int64_t now);
void pulses_show(const struct pulses *pulses, struct view *view);
/* Keeps those whose LEDs still take commands. */
void pulses_rebind(struct pulses *pulses, const struct panel_layout *old,
                   const struct panel_layout *layout);
void pulses_clear(struct pulses *pulses);
