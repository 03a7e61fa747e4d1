#include "loop/thread.h"

#include <errno.h>
#include <sys/eventfd.h>

#include "base/instant.h"
#include "loop/must.h"

/* The usual 8 MiB for each of 256 buses would exhaust a 32-bit address space. */
#define STACK_SIZE (1024 * 1024)

pthread_t thread_start(const char *name, void *(*run)(void *context), void *context)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_t thread;
    must(-pthread_create(&thread, &attributes, run, context), "start a thread");
    pthread_attr_destroy(&attributes);
    pthread_setname_np(thread, name);
    return thread;
}

struct timespec timespec_from_us(int64_t microseconds)
{
    return (struct timespec){.tv_sec = microseconds / SECOND,
                             .tv_nsec = microseconds % SECOND * 1000};
}

/* pthread_timedjoin_np() goes by the wall clock, and ThreadSanitizer knows no other timed join. */
bool thread_join_within(pthread_t thread, int64_t timeout)
{
    int64_t deadline = monotonic_now() + timeout;
    struct timespec pause = timespec_from_us(MILLISECOND);
    while (pthread_tryjoin_np(thread, NULL) != 0) {
        if (monotonic_now() >= deadline)
            return false;
        nanosleep(&pause, NULL);
    }
    return true;
}

static bool any_abandoned;

void thread_abandon(pthread_t thread)
{
    pthread_detach(thread);
    any_abandoned = true;
}

bool thread_was_abandoned(void)
{
    return any_abandoned;
}

int wakeup_open(void)
{
    int wakeup_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    return must(wakeup_fd < 0 ? -errno : wakeup_fd, "open an eventfd");
}

void wakeup_send(int wakeup_fd)
{
    eventfd_write(wakeup_fd, 1);
}

void wakeup_clear(int wakeup_fd)
{
    eventfd_t rings;
    eventfd_read(wakeup_fd, &rings);
}
