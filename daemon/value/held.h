/* What people have made of a value that they can change, and how that reads. */
#pragma once

#include "value/age.h"
#include "value/convert.h"

/* All zeros is a value that nobody has changed. */
struct held {
    bool is_set; /* else it is `initial`, or for a set-point what the device says */
    bool is_running;
    double amount;    /* as of `since`; for a set-point, what is wanted */
    struct age since; /* its last change */
    bool owes_change, owes_done;
};

extern const char *const control_kind_names[CONTROL_STOPWATCH + 1];

/* False for a timer that ran across a reboot, while the clock cannot tell for how long. */
bool held_is_known(const struct held *held);
double held_amount(const struct control_layout *control, const struct held *held, int64_t now);
/* When a timer that runs down reaches zero; else NEVER. */
int64_t held_end(const struct control_layout *control, const struct held *held);
/* What it shows, whose text the caller frees. Sets `*due` to when that changes, or NEVER. */
struct value held_value(const struct control_layout *control, const struct held *held, int64_t now,
                        int64_t *due);
/* Drops what is far finer than a step: a device that keeps 21.1 as a float says 21.100000381. */
double held_round(const struct control_layout *control, double amount);
/* Reads what a device reports. Returns false if that is no number, or none of the options. */
bool held_read_report(const struct control_layout *control, const struct value *report,
                      double *amount);
/* An option's index, or -1. */
int find_option(const struct control_layout *control, const char *text);
/*
 * Makes what was held under another configuration suit this one. `option` is what a choice was.
 * A number outside the new range goes to the nearest limit.
 */
void held_fit(struct held *held, enum control_kind kind, const char *option,
              const struct control_layout *control);
