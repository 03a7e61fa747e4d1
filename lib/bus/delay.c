#include "delay.h"

#include "backend.h"

#include <sys/prctl.h>
#include <time.h>

#define NS_PER_SECOND 1000000000

int64_t monotonic_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static void sleep_until(int64_t at_ns)
{
    struct timespec at = {.tv_sec = (time_t)(at_ns / NS_PER_SECOND),
                          .tv_nsec = (long)(at_ns % NS_PER_SECOND)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &at, NULL);
}

/*
 * The kernel lets a sleep run over by the thread's timer slack, usually 50 us, and a TM1637's bit
 * is only 130 us long. So the first sleep asks for that much less. The slack itself is left alone,
 * since the thread is the caller's.
 */
void delay_us(int64_t duration_us)
{
    int64_t end_ns = monotonic_ns() + duration_us * 1000;
    bool sleeps = duration_us > LONGEST_BUSY_WAIT_US;
    if (sleeps) {
        int slack_ns = prctl(PR_GET_TIMERSLACK, 0L, 0L, 0L, 0L);
        sleep_until(end_ns - (slack_ns > 0 ? slack_ns : 0));
    }
    while (monotonic_ns() < end_ns)
        if (sleeps)
            sleep_until(end_ns);
}
