/*
 * Which actions a panel's gestures run. Most run at once. A `short` waits until the press can be
 * nothing else, and a chord takes the holds and the shorts of its two keys.
 */
#pragma once

#include "config/layout.h"
#include "keys/gesture.h"

/* `key` names the key or the chord, and `made` is when the gesture was made. */
typedef void action_sink(void *context, const struct action_list *actions, const char *key,
                         int64_t made);

struct bindings {
    const struct panel_layout *layout;
    action_sink *sink;
    void *context;
    struct key_use *keys; /* in the layout's order */
    int waiting;          /* the key whose press may yet be half of a double, or -1 */
    int64_t waits_until;
};

void bindings_init(struct bindings *bindings, const struct panel_layout *layout, action_sink *sink,
                   void *context);
void bindings_clear(struct bindings *bindings);
/* Moves to a reloaded layout, in which key n is `counterparts[n]`, or gone if that is -1. */
void bindings_rebind(struct bindings *bindings, const struct panel_layout *layout,
                     const int *counterparts);

/* Takes each gesture. For a press, `is_double` tells that GESTURE_DOUBLE follows. */
void bindings_take(struct bindings *bindings, unsigned key, enum gesture gesture, bool is_double,
                   int64_t made);
/* The key's press is no `short`: it was a modifier, or else its release is not a person's. */
void bindings_spend(struct bindings *bindings, unsigned key, bool is_modifier);
/* Runs a `short` that has waited long enough. Returns when to call again, or NEVER. */
int64_t bindings_advance(struct bindings *bindings, int64_t now);

/* Whether the key's release would do the same in both layouts. */
bool releases_act_alike(const struct panel_layout *old, unsigned key,
                        const struct panel_layout *next, unsigned next_key);
