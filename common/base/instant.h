#pragma once

#include <stdint.h>

/* Durations and deadlines are microseconds; deadlines are on the monotonic clock. */
#define MILLISECOND INT64_C(1000)
#define SECOND INT64_C(1000000)
#define NEVER INT64_MAX

struct instant {
    int64_t mono; /* CLOCK_MONOTONIC */
    int64_t wall; /* CLOCK_REALTIME, which may jump */
};

struct instant instant_now(void);
int64_t monotonic_now(void);

static inline int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}
