/* Moments as text. A wall time is microseconds since 1970, as in `struct instant`. */
#pragma once

#include <stdbool.h>

#include "base/instant.h"

#define TIMESTAMP_SIZE 40
/* A sender's clock may differ from ours, and its message takes time. */
#define CLOCK_SLACK (60 * SECOND)
#define LONGEST_DURATION 1e10 /* seconds: three centuries */

struct timestamp {
    int64_t wall;
    int64_t repeats_after; /* for a local time in the hour that autumn repeats; else 0 */
};

/*
 * Reads ISO 8601, from the year 1900 on: "2026-12-24T18:00:00.5+01:00", "2026-12-24 18:00",
 * "20261224180000", or a date alone for its midnight. A time with no zone is local.
 */
bool timestamp_parse(const char *text, struct timestamp *stamp);
/* Reads a Unix time before 2100, in seconds or, by its size, in milli-, micro- or nanoseconds. */
bool timestamp_from_unix(double number, struct timestamp *stamp);
/* Of a time that repeats, the nearer moment that was past, or else ahead, when it was received. */
int64_t timestamp_choose(struct timestamp stamp, bool is_past, int64_t received);
/* Reads "14:35" or "7:05:30" as the first such local time that is not before the wall time. */
bool timestamp_parse_time_of_day(const char *text, int64_t not_before, struct timestamp *stamp);
/* Reads a length of time: "1:02:03", Tasmota's "4T01:02:03", or ISO 8601's "P4DT1H2M3.5S". */
bool timestamp_parse_length(const char *text, int64_t *length);
/* What timestamp_parse() reads, in UTC. */
void timestamp_write(int64_t wall, char text[TIMESTAMP_SIZE]);
