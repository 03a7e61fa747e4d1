/*
 * The last steps of following a topic, from a reading to what is shown: `map`, then `scale` and
 * `offset`, then `format`. They read no clock. A value that is missing, or that `map` has made a
 * word, passes through the later steps unchanged.
 */
#pragma once

#include "base/cause.h"
#include "config/follow_layout.h"

enum value_kind {
    VALUE_NONE, /* the topic was cleared, or `map` gave nothing */
    VALUE_MISSING,
    VALUE_TEXT, /* which may be a number */
    VALUE_WORD, /* from `map`, and no number */
    VALUE_DURATION,
    VALUE_UNTIL,
    VALUE_SINCE,
    VALUE_BAR,
    VALUE_LED_OFF,
    VALUE_LED_ON,
    VALUE_LED_FLASH,
};

struct value {
    enum value_kind kind;
    char *text;     /* never NULL; the caller frees it */
    int64_t time;   /* microseconds: a duration, or a wall time */
    double percent; /* of a bar */
};

struct convert_step {
    const char *name;
    bool (*is_used)(const struct follow_layout *follow);
    /* A step that cannot use the value returns an error. */
    int (*apply)(const struct follow_layout *follow, struct value *value, struct cause *cause);
};

/* In order, and ending with one that has no name. */
extern const struct convert_step convert_steps[];

/* What the first step is given. */
struct value value_of_reading(const char *reading);
/*
 * Runs every step. If one fails this returns an error and a missing value, since the value that was
 * shown before no longer holds.
 */
int convert_reading(const struct follow_layout *follow, const char *reading, struct value *value,
                    struct cause *cause);
