/*
 * Debounces contacts by the times of their edges. An edge opens a window, and the contact counts as
 * it is when that ends. So bounce does not delay a press, and a spike is no press at all.
 */
#pragma once

#include <segpanel.h>

/* Start from zeros, and set `window_us`. Bit n of each mask is contact n. */
struct debouncer {
    int64_t window_us;
    uint32_t closed, settled;
    uint32_t waiting; /* those whose window is open */
    int64_t ends_at_us[SEGPANEL_MAX_LINES];
};

/* First end the windows that are due by `at_us`. */
void debouncer_take(struct debouncer *debouncer, uint32_t closed, int64_t at_us);
/* Ends the first window that is due by then, which may change `settled`. False if none is due. */
bool debouncer_end_window(struct debouncer *debouncer, int64_t by_us);
/* When the next window ends. Only while one is open. */
int64_t debouncer_due_us(const struct debouncer *debouncer);
