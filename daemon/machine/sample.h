/* One look at a file or at a fact of the system, and what a value makes of it. */
#pragma once

#include "value/store.h"

/* Start from zeros. */
struct sample {
    char *bytes; /* NULL if there are none; the owner frees them */
    size_t length;
    int64_t written;      /* the wall time, for a file that is stored somewhere; else 0 */
    struct cause failure; /* why there are none, unless that is no fault */
};

/* It may block for ever, and is safe in any thread. */
void sample_file(struct sample *sample, const char *path);
/* For SYSTEM_IP and SYSTEM_HOSTNAME, which never block. */
void sample_fact(struct sample *sample, enum system_fact fact);
/* Makes the reading of a value whose source the sample is from. `picked` may be NULL. */
struct reading sample_pick(const struct sample *sample, const struct value_layout *value,
                           struct instant now, struct cause *cause);
