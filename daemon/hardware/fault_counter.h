/* When a run of failures becomes a fault, when it is over, and how soon to try again. */
#pragma once

#include <segpanel.h>

struct fault_counter {
    unsigned failures;  /* since it last worked properly */
    unsigned successes; /* since the last failure */
    bool declared;      /* enough have failed to call the chip offline */
    int64_t since;      /* the first of those failures */
    struct segpanel_error error;
};

/* Returns how long to wait before trying again, which is at most `longest_wait`. */
int64_t fault_counter_note_failure(struct fault_counter *fault, int code,
                                   const struct segpanel_error *error, int64_t now,
                                   int64_t longest_wait);
/* `proof` is how many successes in a row end the fault. */
void fault_counter_note_success(struct fault_counter *fault, unsigned proof);
