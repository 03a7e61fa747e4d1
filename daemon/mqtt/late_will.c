#include "mqtt/late_will.h"

#include <stdlib.h>

#include "base/instant.h"
#include "base/memory.h"
#include "loop/timer.h"

/* The first also limits the rate, should another program answer each `online` with `offline`. */
#define FIRST_INTERVAL SECOND
#define LAST_INTERVAL (32 * SECOND)

struct late_will {
    void (*publish_online)(void *context);
    void *context;
    struct timer *timer;
    int64_t answered_at, interval;
};

static void answer(void *context)
{
    struct late_will *will = context;
    will->answered_at = monotonic_now();
    if (will->interval <= LAST_INTERVAL)
        timer_set(will->timer, will->answered_at + will->interval);
    will->interval *= 2;
    will->publish_online(will->context);
}

struct late_will *late_will_new(sd_event *event, void (*publish_online)(void *context),
                                void *context)
{
    struct late_will *will = xcalloc(1, sizeof *will);
    *will = (struct late_will){.publish_online = publish_online, .context = context};
    will->timer = timer_new(event, answer, will);
    return will;
}

void late_will_free(struct late_will *will)
{
    timer_free(will->timer);
    free(will);
}

void late_will_seen(struct late_will *will)
{
    will->interval = FIRST_INTERVAL;
    timer_set(will->timer, will->answered_at + FIRST_INTERVAL);
}
