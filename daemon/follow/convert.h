/*
 * The last steps of following a topic, from a reading to what is shown: `map`, then `scale` and
 * `offset`, then `format`. They read no clock. A value that is missing, or that `map` has made a
 * word, passes through the later steps unchanged.
 */
#pragma once

#include "base/cause.h"
#include "config/follow_layout.h"
#include "follow/timestamp.h"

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
    char *text; /* never NULL; the caller frees it */
    int64_t duration;
    struct timestamp time;
    double percent; /* of a bar */
};

/* Is told the result of a step. `fault` is NULL unless the step could not use the value. */
typedef void convert_observer(const char *step, const struct value *value,
                              const struct cause *fault);

/*
 * Runs every step. If one fails this returns an error and a missing value, since the value that was
 * shown before no longer holds. `observe` may be NULL.
 */
int convert_reading(const struct follow_layout *follow, const char *reading, struct value *value,
                    convert_observer *observe, struct cause *cause);
