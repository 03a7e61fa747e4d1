/* So that timegm() goes past 2038 on a 32-bit board. No time_t leaves this file. */
#ifndef _TIME_BITS
#define _TIME_BITS 64 /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "value/timestamp.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/instant.h"

#define DAY_SECONDS INT64_C(86400)
#define YEAR_1900 INT64_C(-2208988800)
#define YEAR_2100 INT64_C(4102444800)
#define YEAR_9999 INT64_C(253370764800)
#define MOST_COUNT_DIGITS 5 /* of days or hours: under three centuries */

static bool take_any(const char **at, const char *characters)
{
    bool is_there = **at && strchr(characters, **at);
    *at += is_there;
    return is_there;
}

/* strptime() would take a field that was cut short, and read 18:3 as 18:03. */
static bool take_number(const char **at, int width, int low, int high, int *number)
{
    for (*number = 0; width > 0 && isdigit((unsigned char)**at); width--)
        *number = 10 * *number + (*(*at)++ - '0');
    return width == 0 && *number >= low && *number <= high;
}

/* Whether another part of a time follows, with or without its colon. */
static bool has_part(const char **at)
{
    return take_any(at, ":") || isdigit((unsigned char)**at);
}

/*
 * Eight digits alone are a number, so a date with no dashes needs its time. With no T either, only
 * this century tells it from a Unix time.
 */
static bool take_date(const char **at, struct tm *date)
{
    int year, month;
    if (!take_number(at, 4, 1900, 9999, &year))
        return false;
    bool has_dashes = take_any(at, "-");
    if (!take_number(at, 2, 1, 12, &month) || take_any(at, "-") != has_dashes ||
        !take_number(at, 2, 1, 31, &date->tm_mday))
        return false;
    date->tm_year = year - 1900;
    date->tm_mon = month - 1;
    timegm(date); /* moves 30 February into March */
    return date->tm_mon == month - 1 &&
           (has_dashes ? !isdigit((unsigned char)**at)
                       : **at == 'T' || (year / 100 == 20 && isdigit((unsigned char)**at)));
}

static bool take_time(const char **at, struct tm *time, int64_t *fraction)
{
    take_any(at, "Tt ");
    if (!take_number(at, 2, 0, 24, &time->tm_hour) || !has_part(at) ||
        !take_number(at, 2, 0, 59, &time->tm_min))
        return false;
    if (has_part(at)) {
        if (!take_number(at, 2, 0, 60, &time->tm_sec))
            return false;
        if (take_any(at, ".,"))
            for (int64_t unit = SECOND / 10; isdigit((unsigned char)**at); unit /= 10)
                *fraction += unit * (*(*at)++ - '0');
    }
    return time->tm_hour < 24 || (!time->tm_min && !time->tm_sec);
}

/* Sets the zone's seconds east of UTC. Java adds a name, as in "+01:00[Europe/Paris]". */
static bool take_zone(const char **at, long *offset)
{
    int sign = **at == '-' ? -1 : 1, hours = 0, minutes = 0;
    if (strncmp(*at, "UTC", 3) == 0)
        *at += 3;
    else if (!take_any(at, "Zz") && (!take_any(at, "+-") || !take_number(at, 2, 0, 23, &hours) ||
                                     (has_part(at) && !take_number(at, 2, 0, 59, &minutes))))
        return false;
    if (**at == '[' && strchr(*at, ']'))
        *at = strchr(*at, ']') + 1;
    *offset = sign * (hours * 3600L + minutes * 60L);
    return true;
}

static long local_offset_at(time_t time)
{
    struct tm local = {0};
    localtime_r(&time, &local);
    return local.tm_gmtoff;
}

/* mktime() would choose one pass of a repeated hour, and not always the same. */
static long find_local_offset(time_t as_utc, int64_t *repeats_after)
{
    long before = local_offset_at(as_utc - DAY_SECONDS);
    long after = local_offset_at(as_utc + DAY_SECONDS);
    if (local_offset_at(as_utc - after) != after)
        return before;
    if (local_offset_at(as_utc - before) != before)
        return after;
    *repeats_after = (before - after) * SECOND;
    return before;
}

bool timestamp_parse(const char *text, struct timestamp *stamp)
{
    const char *at = text + strspn(text, " ");
    struct tm time = {0};
    *stamp = (struct timestamp){0};
    if (!take_date(&at, &time) || (at[strspn(at, " ")] && !take_time(&at, &time, &stamp->wall)))
        return false;
    at += strspn(at, " ");
    time_t as_utc = timegm(&time);
    long offset;
    if (!*at)
        offset = find_local_offset(as_utc, &stamp->repeats_after);
    else if (!take_zone(&at, &offset) || at[strspn(at, " ")])
        return false;
    stamp->wall += (as_utc - offset) * SECOND;
    return stamp->wall >= YEAR_1900 * SECOND && stamp->wall < YEAR_9999 * SECOND;
}

bool timestamp_from_unix(double number, struct timestamp *stamp)
{
    for (int smaller_units = 0; smaller_units < 3 && number >= 1e11; smaller_units++)
        number /= 1000;
    if (!(number >= 0 && number < YEAR_2100))
        return false;
    *stamp = (struct timestamp){.wall = llround(number * SECOND)};
    return true;
}

int64_t timestamp_choose(struct timestamp stamp, bool is_past, int64_t received)
{
    int64_t second = stamp.wall + stamp.repeats_after;
    if (is_past)
        return second <= received + CLOCK_SLACK ? second : stamp.wall;
    return stamp.wall >= received - CLOCK_SLACK ? stamp.wall : second;
}

static bool take_count(const char **at, int *count)
{
    size_t width = strspn(*at, "0123456789");
    return width > 0 && width <= MOST_COUNT_DIGITS &&
           take_number(at, (int)width, 0, INT_MAX, count);
}

bool timestamp_parse_time_of_day(const char *text, int64_t not_before, struct timestamp *stamp)
{
    const char *at = text + strspn(text, " ");
    int hour, minute, second = 0;
    if (!take_count(&at, &hour) || hour > 24 || !take_any(&at, ":") ||
        !take_number(&at, 2, 0, 59, &minute) ||
        (take_any(&at, ":") && !take_number(&at, 2, 0, 59, &second)) || at[strspn(at, " ")])
        return false;
    time_t start = not_before / SECOND;
    time_t midnight = (start + local_offset_at(start)) / DAY_SECONDS * DAY_SECONDS;
    for (time_t as_utc = midnight + (hour % 24 * 3600 + minute * 60 + second);;
         as_utc += DAY_SECONDS) {
        int64_t repeats_after = 0;
        int64_t wall = (as_utc - find_local_offset(as_utc, &repeats_after)) * SECOND;
        *stamp = (struct timestamp){.wall = wall >= not_before ? wall : wall + repeats_after};
        if (stamp->wall >= not_before)
            return true;
    }
}

/* Years and months have no fixed length, so only none of them will do. */
static bool parse_iso_length(const char *at, int64_t *length)
{
    static const char units[] = "YMWDTHMS";
    static const int sizes[] = {0, 0, 7 * DAY_SECONDS, DAY_SECONDS, 0, 3600, 60, 1};
    double seconds = 0;
    bool has_amount = false;
    for (size_t unit = 0; units[unit] && *at; unit++) {
        char *end;
        double count = strtod(at, &end);
        if (units[unit] == 'T') {
            if (!take_any(&at, "T"))
                break;
            has_amount = false;
        } else if (end > at && end == at + strspn(at, "0123456789.") && *end == units[unit] &&
                   (sizes[unit] || count == 0)) {
            seconds += count * sizes[unit];
            has_amount = true;
            at = end + 1;
        }
    }
    if (!has_amount || at[strspn(at, " ")] || seconds > LONGEST_DURATION)
        return false;
    *length = llround(seconds * SECOND);
    return true;
}

bool timestamp_parse_length(const char *text, int64_t *length)
{
    const char *at = text + strspn(text, " ");
    if (take_any(&at, "P"))
        return parse_iso_length(at, length);
    int days = 0, hours, minutes, seconds;
    if (strchr(at, 'T') && (!take_count(&at, &days) || !take_any(&at, "T")))
        return false;
    if (!take_count(&at, &hours) || !take_any(&at, ":") || !take_number(&at, 2, 0, 59, &minutes) ||
        !take_any(&at, ":") || !take_number(&at, 2, 0, 59, &seconds) || at[strspn(at, " ")])
        return false;
    *length = (days * DAY_SECONDS + (hours * 3600 + minutes * 60 + seconds)) * SECOND;
    return true;
}

void timestamp_write(int64_t wall, char text[TIMESTAMP_SIZE])
{
    int64_t fraction = (wall % SECOND + SECOND) % SECOND;
    time_t seconds = (wall - fraction) / SECOND;
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    size_t length = strftime(text, TIMESTAMP_SIZE, "%FT%T", &utc);
    snprintf(text + length, TIMESTAMP_SIZE - length, ".%06dZ", (int)fraction);
}
