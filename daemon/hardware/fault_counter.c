#include "hardware/fault_counter.h"

#include <errno.h>
#include <sys/param.h>

#include "base/instant.h"

/* One lost acknowledge should not make a panel unavailable. */
#define FAILURES_TO_DECLARE 3
#define FIRST_WAIT (20 * MILLISECOND)
#define MAX_DOUBLINGS 24

int64_t fault_counter_note_failure(struct fault_counter *fault, int code,
                                   const struct segpanel_error *error, int64_t now,
                                   int64_t longest_wait)
{
    if (!fault->failures)
        fault->since = now;
    if (fault->failures < MAX_DOUBLINGS)
        fault->failures++;
    fault->successes = 0;
    fault->error = *error;
    /* A timeout has already waited, and each retry holds up the rest of its bus. */
    if (code == -ETIMEDOUT)
        fault->failures = MAX_DOUBLINGS;
    fault->declared = fault->failures >= FAILURES_TO_DECLARE;
    return MIN(FIRST_WAIT << (fault->failures - 1), longest_wait);
}

void fault_counter_note_success(struct fault_counter *fault, unsigned proof)
{
    if (fault->failures && ++fault->successes >= proof)
        *fault = (struct fault_counter){0};
}
