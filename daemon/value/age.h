/* When a thing was set. After a reboot that cannot be told until the wall clock is right. */
#pragma once

#include <stdbool.h>

#include "base/instant.h"

/* A deadline that has always passed. */
#define LONG_AGO INT64_MIN

enum age_state {
    AGE_UNKNOWN,
    AGE_AWAITS_CLOCK,
    AGE_KNOWN,
};

struct age {
    enum age_state state;
    struct instant since; /* `mono` holds only while the age is known */
    bool rests_on_wall;   /* only `since.wall` tells it, so a new wall time changes it */
};

struct age age_starting(struct instant now);
/* When a span that began then ends: NEVER if the span is 0, LONG_AGO if the age is not known. */
int64_t age_end(const struct age *age, int64_t span);
/*
 * The wall clock is right now. `saved_at` is when the state was written: if that lies ahead, the
 * clock was wrong then and tells no age.
 */
void age_judge(struct age *age, struct instant now, int64_t saved_at);

/* One that is not known counts as the older. */
bool age_is_older(const struct age *a, const struct age *b);
