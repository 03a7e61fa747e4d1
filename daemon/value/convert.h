/*
 * The last steps of a value, from a reading or an expression's result to what is shown: `map`, then
 * `scale` and `offset`, then `format`. A value that is missing, or that `map` has made a word,
 * passes through the later steps unchanged.
 */
#pragma once

#include "base/cause.h"
#include "config/value_layout.h"
#include "value/timestamp.h"

enum value_kind {
    VALUE_NONE,    /* nothing has come, or the topic was cleared */
    VALUE_SKIPPED, /* the file says to show nothing for what came */
    VALUE_MISSING,
    VALUE_TEXT,    /* which may be a number */
    VALUE_WORD,    /* from `map`, and no number */
    VALUE_LITERAL, /* never a number */
    VALUE_DURATION,
    VALUE_UNTIL,
    VALUE_SINCE,
    VALUE_TIME,
    VALUE_BAR,
    VALUE_OFF, /* of an LED or a condition */
    VALUE_ON,
    VALUE_FLASH,
};

struct value {
    enum value_kind kind;
    char *text;       /* never NULL; the caller frees it */
    int64_t received; /* the wall time that settles which 14:35 is meant */
    int64_t duration;
    int direction; /* in which a running timer's duration moves; else 0 */
    struct timestamp time;
    double percent; /* of a bar or a brightness */
};

/* Unless `is_literal`, a word such as "unavailable" is a missing value. */
struct value value_of_reading(const char *reading, bool is_literal);
bool value_is_there(const struct value *value);
/* Whether it has a `time`. */
bool value_is_moment(const struct value *value);
/* How far in the past a time of day such as 14:35 may lie, before it means the next day's. */
int64_t time_of_day_lag(enum value_kind kind);

/* Is told the result of a step. `fault` is NULL unless the step could not use the value. */
typedef void step_observer(const char *step, const struct value *value, const struct cause *fault);

/*
 * Runs every step. If one fails this returns an error and leaves a missing value, since the value
 * that was shown before no longer holds. `observe` may be NULL.
 */
int convert_value(const struct value_layout *steps, struct value *value, step_observer *observe,
                  struct cause *cause);
