/* Buttons on GPIO lines, and an encoder, whose first two lines are its knob. Line n is key n. */
#include "bus/contacts.h"
#include "debouncer.h"
#include "errors.h"
#include "keys.h"
#include "quadrature.h"

#include <stdlib.h>

#define KNOB_LINES (BIT(KNOB_CW) | BIT(KNOB_CCW))

struct buttons {
    struct contacts *contacts;
    struct debouncer debouncer;
    struct quadrature knob; /* its `steps` is 0 if there is none */
};

static int open_buttons(struct segpanel_chip *chip, struct backend *backend,
                        const struct segpanel_config *config, struct segpanel_error *error)
{
    struct buttons *buttons = chip->own = calloc(1, sizeof *buttons);
    if (!buttons)
        return error_no_memory(error);
    buttons->debouncer.window_us = (int64_t)config->debounce_ms * 1000;
    buttons->knob.steps = config->steps;
    int result = contacts_open(backend, config, chip->wire.clock, &chip->wire.trace,
                               &buttons->contacts, error);
    if (result >= 0)
        chip->key_fd = contacts_fd(buttons->contacts);
    return result;
}

static void close_buttons(struct segpanel_chip *chip)
{
    struct buttons *buttons = chip->own;
    contacts_close(buttons->contacts);
    free(buttons);
}

static void settle(struct segpanel_chip *chip, int64_t by_us)
{
    struct buttons *buttons = chip->own;
    while (debouncer_end_window(&buttons->debouncer, by_us))
        keys_update(chip, buttons->debouncer.settled);
}

static void take_change(struct segpanel_chip *chip, struct contact_change change)
{
    struct buttons *buttons = chip->own;
    settle(chip, change.at_us);
    if (buttons->knob.steps) {
        int turn =
            quadrature_take(&buttons->knob, change.closed & KNOB_LINES, change.unsure & KNOB_LINES);
        if (turn)
            keys_emit(chip, SEGPANEL_KEY_DOWN, turn > 0 ? KNOB_CW : KNOB_CCW, 0);
        change.closed &= ~KNOB_LINES;
    }
    debouncer_take(&buttons->debouncer, change.closed, change.at_us);
}

static uint32_t recheck_us(const struct segpanel_chip *chip)
{
    const struct buttons *buttons = chip->own;
    if (contacts_hold_edges(buttons->contacts))
        return 1;
    if (!buttons->debouncer.waiting)
        return 0;
    int64_t left = debouncer_due_us(&buttons->debouncer) - wire_now_us(&chip->wire);
    return left > 0 ? (uint32_t)left : 1;
}

/* Edges are judged by their own times, so a late read finds the same presses. */
static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    struct buttons *buttons = chip->own;
    int64_t now_us = wire_now_us(&chip->wire);
    contacts_begin(buttons->contacts, now_us);
    while (keys_have_room(chip, SEGPANEL_MAX_LINES)) {
        struct contact_change change;
        int result = contacts_next(buttons->contacts, &change, error);
        if (result < 0)
            return result;
        if (result == 0) {
            settle(chip, now_us);
            chip->keys.recheck_us = recheck_us(chip);
            break;
        }
        take_change(chip, change);
    }
    return 0;
}

const struct driver buttons_driver = {
    .open = open_buttons,
    .close = close_buttons,
    .read_keys = read_keys,
};
