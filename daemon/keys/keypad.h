/* One panel's keys: names, gestures and code entry. It does no I/O and reads no clock. */
#pragma once

#include <jansson.h>

#include "keys/bindings.h"
#include "keys/discarded.h"
#include "panel/view.h"

struct keypad;

/*
 * Receives each event: the topic below the panel ("key/ok", "entry"), the payload, which is only
 * lent, and when it happened. The receiver adds `seq` and `time`.
 */
typedef void keypad_sink(void *context, const char *path, json_t *event, int64_t made);

struct keypad_handlers {
    keypad_sink *event;
    action_sink *act;
    /* Receives what was typed for the entry's `into`, in place of an event. */
    void (*typed)(void *context, const char *text);
};

struct keypad *keypad_new(const struct panel_layout *layout, const struct keypad_handlers *handlers,
                          void *context);
void keypad_free(struct keypad *keypad);
/*
 * Before a reload: releases each held key, and discards a code, whose meaning `next` changes. With
 * NULL, nothing carries on.
 */
void keypad_prepare_for(struct keypad *keypad, const struct panel_layout *next,
                        struct discarded_keys *discarded, int64_t now);
/* Moves to a reloaded layout, with the held keys and the code. The old one must still exist. */
void keypad_rebind(struct keypad *keypad, const struct panel_layout *layout);

/* Takes an event that was read at `now`. Returns false if it is of no key of this panel. */
bool keypad_feed(struct keypad *keypad, const struct chip_layout *chip,
                 const struct segpanel_key_event *event, int64_t now);
/* The chip stopped answering: its held keys are released, so that nothing repeats for ever. */
void keypad_lose_chip(struct keypad *keypad, const struct chip_layout *chip, int64_t now);
/* Sends what is due, once all that was read by `now` is fed. Returns when to call again, or NEVER.
 */
int64_t keypad_advance(struct keypad *keypad, int64_t now);

/* Whether a key is down that will report its release. */
bool keypad_is_held(const struct keypad *keypad);

/* Draws what is being typed over the digits. A code is always masked if `for_publishing`. */
void keypad_echo(const struct keypad *keypad, bool for_publishing, struct view *view);

/* The event types that a key sends, as an array of names: none if it feeds an entry. */
json_t *key_event_types(const struct key_layout *key);
