#include "loop/clock_watch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/timerfd.h>

#include "base/instant.h"
#include "base/log.h"
#include "base/memory.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "loop/wall_clock.h"

/* The start of 2025: a board with no time at all starts years before this program was written. */
#define EARLIEST_TIME (INT64_C(1735689600) * SECOND)
#define LONGEST_POLL (60 * SECOND)

struct clock_watch {
    sd_event_source *clock, *zone;
    void (*changed)(void *context);
    void *context;
    struct timer *poll; /* runs while the clock is wrong, as nothing announces a slewed one */
    int64_t not_before;
    struct instant start;
};

static bool is_wrong(const struct clock_watch *watch, struct instant now)
{
    int64_t step = (now.wall - watch->start.wall) - (now.mono - watch->start.mono);
    if (llabs(step) >= SECOND || wall_clock_is_synchronised())
        return false;
    return now.wall < EARLIEST_TIME ||
           ((now.wall < watch->not_before || wall_clock_awaits_service()) &&
            !wall_clock_matches_rtc());
}

/* It asks ever more rarely, as a board with no time service may never be set. */
static bool keep_doubting(struct clock_watch *watch)
{
    struct instant now = instant_now();
    int64_t interval = MIN(SECOND + (now.mono - watch->start.mono) / 10, LONGEST_POLL);
    timer_set(watch->poll, is_wrong(watch, now) ? now.mono + interval : NEVER);
    return clock_watch_is_wrong(watch);
}

static void on_poll(void *context)
{
    struct clock_watch *watch = context;
    if (!keep_doubting(watch))
        watch->changed(watch->context);
}

void clock_watch_judge(struct clock_watch *watch, int64_t not_before)
{
    watch->start = instant_now();
    watch->not_before = not_before;
    if (keep_doubting(watch))
        log_info("the system's time is not set yet; until it is, clocks show dashes");
}

bool clock_watch_is_wrong(const struct clock_watch *watch)
{
    return timer_deadline(watch->poll) != NEVER;
}

/* A timer that never expires, but is cancelled when the clock is set. */
static void arm(int fd)
{
    const struct itimerspec never = {.it_value.tv_sec =
                                         sizeof(time_t) > 4 ? (time_t)INT64_MAX : INT32_MAX};
    timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL);
}

static int on_clock_set(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)events;
    struct clock_watch *watch = context;
    arm(fd);
    timer_set(watch->poll, NEVER);
    watch->changed(watch->context);
    return 0;
}

static int on_etc_changed(sd_event_source *source, const struct inotify_event *change,
                          void *context)
{
    (void)source;
    struct clock_watch *watch = context;
    if (change->len && strcmp(change->name, "localtime") == 0) {
        tzset();
        watch->changed(watch->context);
    }
    return 0;
}

struct clock_watch *clock_watch_new(sd_event *event, void (*changed)(void *context), void *context)
{
    struct clock_watch *watch = xcalloc(1, sizeof *watch);
    *watch = (struct clock_watch){.changed = changed, .context = context};
    watch->poll = timer_new(event, on_poll, watch);

    int fd = timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC | TFD_NONBLOCK);
    must(fd < 0 ? -errno : sd_event_add_io(event, &watch->clock, fd, EPOLLIN, on_clock_set, watch),
         "watch the clock");
    sd_event_source_set_io_fd_own(watch->clock, true);
    arm(fd);

    int result =
        sd_event_add_inotify(event, &watch->zone, "/etc", IN_CREATE | IN_MOVED_TO | IN_CLOSE_WRITE,
                             on_etc_changed, watch);
    if (result < 0)
        log_warning("cannot watch /etc/localtime (%s): reload after changing the time zone",
                    strerror(-result));
    return watch;
}

void clock_watch_free(struct clock_watch *watch)
{
    if (!watch)
        return;
    sd_event_source_disable_unref(watch->clock);
    sd_event_source_disable_unref(watch->zone);
    timer_free(watch->poll);
    free(watch);
}
