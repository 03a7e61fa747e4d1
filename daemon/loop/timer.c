#include "loop/timer.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>

#include "base/instant.h"
#include "base/memory.h"
#include "loop/must.h"
#include "loop/thread.h"

/* sd-event's default would let a deadline slip by 250 ms. */
#define ACCURACY_US 1

struct timer {
    sd_event_source *source;
    void (*expired)(void *context);
    void *context;
    int64_t deadline;
};

static int dispatch(sd_event_source *source, uint64_t now, void *context)
{
    (void)source, (void)now;
    struct timer *timer = context;
    timer->deadline = NEVER;
    timer->expired(timer->context);
    return 0;
}

struct timer *timer_new(sd_event *event, void (*expired)(void *context), void *context)
{
    struct timer *timer = xcalloc(1, sizeof *timer);
    *timer = (struct timer){.expired = expired, .context = context, .deadline = NEVER};
    must(sd_event_add_time(event, &timer->source, CLOCK_MONOTONIC, UINT64_MAX, ACCURACY_US,
                           dispatch, timer),
         "add a timer");
    return timer;
}

void timer_free(struct timer *timer)
{
    if (timer)
        sd_event_source_disable_unref(timer->source);
    free(timer);
}

void timer_set(struct timer *timer, int64_t deadline)
{
    if (deadline == timer->deadline)
        return;
    timer->deadline = deadline;
    sd_event_source_set_time(timer->source, deadline == NEVER ? UINT64_MAX : (uint64_t)deadline);
    sd_event_source_set_enabled(timer->source, SD_EVENT_ONESHOT);
}

int64_t timer_deadline(const struct timer *timer)
{
    return timer->deadline;
}

void timer_sleep_until(int64_t deadline)
{
    struct timespec until = timespec_from_us(deadline);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
        continue;
}
