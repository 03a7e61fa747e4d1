#include "fake_clock.h"

#include <stdlib.h>

#include "base/memory.h"

/* 2001-09-09T01:46:40Z */
#define WALL_AT_ZERO (1000000000 * SECOND)
#define MAX_TIMERS_AT_ONE_TIME 10000

struct timer {
    struct timer *next;
    void (*expired)(void *context);
    void *context;
    int64_t deadline;
};

static int64_t now = 1000 * SECOND;
static struct timer *timers; /* the oldest first, which also runs first */

int64_t monotonic_now(void)
{
    return now;
}

struct instant instant_now(void)
{
    return (struct instant){.mono = now, .wall = WALL_AT_ZERO + now};
}

struct timer *timer_new(sd_event *event, void (*expired)(void *context), void *context)
{
    (void)event;
    struct timer **place = &timers;
    while (*place)
        place = &(*place)->next;
    *place = xcalloc(1, sizeof **place);
    **place = (struct timer){.expired = expired, .context = context, .deadline = NEVER};
    return *place;
}

void timer_free(struct timer *timer)
{
    struct timer **place = &timers;
    while (*place != timer)
        place = &(*place)->next;
    if (timer)
        *place = timer->next;
    free(timer);
}

void timer_set(struct timer *timer, int64_t deadline)
{
    timer->deadline = deadline;
}

int64_t timer_deadline(const struct timer *timer)
{
    return timer->deadline;
}

void timer_sleep_until(int64_t deadline)
{
    now = later(now, deadline);
}

static struct timer *first_due(int64_t end)
{
    struct timer *first = NULL;
    for (struct timer *timer = timers; timer; timer = timer->next)
        if (timer->deadline <= end && (!first || timer->deadline < first->deadline))
            first = timer;
    return first;
}

void let_pass(int64_t duration)
{
    int64_t end = now + duration;
    unsigned runs_at_this_time = 0;
    for (struct timer *timer; (timer = first_due(end));) {
        runs_at_this_time = timer->deadline > now ? 0 : runs_at_this_time + 1;
        if (runs_at_this_time > MAX_TIMERS_AT_ONE_TIME)
            abort(); /* the daemon would spin */
        now = later(now, timer->deadline);
        timer->deadline = NEVER;
        timer->expired(timer->context);
    }
    now = end;
}

void stall_for(int64_t duration)
{
    now += duration;
}
