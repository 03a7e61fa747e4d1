/* One value's result, from its reading and from the results that it reads. */
#pragma once

#include "value/held.h"

/* It is kept as it was picked, so that an edit of a later step applies at once, at its true age. */
struct reading {
    json_t *picked;      /* as pick_reading() gives it; NULL until one has come */
    const char *source;  /* the topic that it came on, if that is known and under a wildcard */
    const char *failure; /* why it is missing, if that is worth telling */
    struct age age;
};

/* What is often just about to come, so that a rule should not yet take its lack for news. */
enum awaited {
    AWAITS_MACHINE = 1, /* the first reading of a file, or the right time after a reboot */
    AWAITS_BROKER = 2,  /* the first login, or a topic's first message for this layout */
};

struct result {
    struct value value;
    struct age age;  /* of the oldest reading that it rests on; with none, of the layout */
    bool has_source; /* it rests on a reading */
    bool is_expired;
    bool is_steady;      /* only a message can change it */
    unsigned awaits;     /* a mask of enum awaited */
    bool is_unconfirmed; /* it rests on a set-point that its device has yet to report */
    int64_t wanted_at;   /* if so, when that was last changed */
};

/* All that an expression can read. */
struct surroundings {
    const char *node;
    bool is_online, has_been_online, clock_is_wrong;
    struct instant loaded;
    struct result *results; /* by index */
    json_t *pretended;      /* for --try: texts by name, or NULL */
};

struct evaluation {
    const struct surroundings *surroundings;
    struct instant now;
    step_observer *observe;  /* or NULL */
    const struct held *held; /* for a value that people change */

    struct result result; /* the caller frees its text */
    int64_t due;          /* when it changes with no message, or NEVER */
    bool has_fault;
    struct cause fault;
};

/* Set the first four fields, and leave the rest zero. */
void evaluate_value(struct evaluation *evaluation, const struct value_layout *steps,
                    const struct reading *reading);
/* Returns a template's text, which the caller frees, or NULL with a cause. */
char *evaluate_template(const struct surroundings *surroundings, const struct expression *template,
                        struct instant now, struct cause *cause);
/* Whether it has a value that still holds. */
bool result_holds(const struct result *result);
