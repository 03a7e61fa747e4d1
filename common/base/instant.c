#include "base/instant.h"

#include <time.h>

static int64_t read_clock(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * SECOND + time.tv_nsec / 1000;
}

struct instant instant_now(void)
{
    return (struct instant){.mono = monotonic_now(), .wall = read_clock(CLOCK_REALTIME)};
}

int64_t monotonic_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}
