/* Dates are counted here rather than by timegm(), which ends in 2038 where time_t has 32 bits. */
#include "follow/timestamp.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/instant.h"

#define DAY_SECONDS INT64_C(86400)
#define FIRST_YEAR 1900
#define LAST_YEAR 9998
#define MOST_COUNT_DIGITS 5 /* of days or hours: under three centuries */
/* As seconds this is the year 5138, and as milliseconds 1973. */
#define UNIX_SECONDS_LIMIT 1e11

struct date_time {
    int year, month, day, hour, minute, second;
    int64_t fraction; /* microseconds */
};

static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && is_leap);
}

/* Days from 1970 to the first of a month. */
static int64_t days_until(int year, int month)
{
    int past = year - 1;
    int64_t days = 365 * past + past / 4 - past / 100 + past / 400 - 719162;
    while (--month)
        days += days_in_month(year, month);
    return days;
}

static bool take_any(const char **at, const char *characters)
{
    bool is_there = **at && strchr(characters, **at);
    *at += is_there;
    return is_there;
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool take_number(const char **at, int width, int low, int high, int *number)
{
    for (*number = 0; width > 0 && is_digit(**at); width--)
        *number = 10 * *number + (*(*at)++ - '0');
    return width == 0 && *number >= low && *number <= high;
}

/* Whether another part of a time follows, with or without its colon. */
static bool has_part(const char **at)
{
    return take_any(at, ":") || is_digit(**at);
}

/* Eight digits alone are a number, so a date with no dashes needs its time. */
static bool take_date(const char **at, struct date_time *time)
{
    if (!take_number(at, 4, FIRST_YEAR, LAST_YEAR, &time->year))
        return false;
    bool has_dashes = take_any(at, "-");
    return take_number(at, 2, 1, 12, &time->month) && take_any(at, "-") == has_dashes &&
           take_number(at, 2, 1, days_in_month(time->year, time->month), &time->day) &&
           (has_dashes || **at == 'T');
}

static bool take_time(const char **at, struct date_time *time)
{
    if (!take_number(at, 2, 0, 24, &time->hour) || !has_part(at) ||
        !take_number(at, 2, 0, 59, &time->minute))
        return false;
    if (has_part(at)) {
        if (!take_number(at, 2, 0, 60, &time->second))
            return false;
        if (take_any(at, ".,"))
            for (int64_t unit = SECOND / 10; is_digit(**at); unit /= 10)
                time->fraction += unit * (*(*at)++ - '0');
    }
    return time->hour < 24 || (!time->minute && !time->second);
}

/* Sets the zone's seconds east of UTC. Java adds a name, as in "+01:00[Europe/Paris]". */
static bool take_zone(const char **at, int *offset)
{
    int sign = **at == '-' ? -1 : 1, hours = 0, minutes = 0;
    if (strncmp(*at, "UTC", 3) == 0)
        *at += 3;
    else if (!take_any(at, "Zz") && (!take_any(at, "+-") || !take_number(at, 2, 0, 23, &hours) ||
                                     (has_part(at) && !take_number(at, 2, 0, 59, &minutes))))
        return false;
    if (**at == '[' && strchr(*at, ']'))
        *at = strchr(*at, ']') + 1;
    *offset = sign * (hours * 3600 + minutes * 60);
    return true;
}

static bool local_seconds(const struct date_time *time, int64_t *seconds)
{
    struct tm local = {.tm_year = time->year - 1900,
                       .tm_mon = time->month - 1,
                       .tm_mday = time->day,
                       .tm_hour = time->hour,
                       .tm_min = time->minute,
                       .tm_sec = time->second,
                       .tm_isdst = -1};
    *seconds = mktime(&local);
    return *seconds != -1;
}

static bool is_in_range(int64_t seconds)
{
    return seconds >= days_until(FIRST_YEAR, 1) * DAY_SECONDS &&
           seconds < days_until(LAST_YEAR + 1, 1) * DAY_SECONDS;
}

bool timestamp_parse(const char *text, int64_t *wall)
{
    const char *at = text + strspn(text, " ");
    struct date_time time = {0};
    if (!take_date(&at, &time) ||
        (at[strspn(at, " ")] && (!take_any(&at, "Tt ") || !take_time(&at, &time))))
        return false;
    at += strspn(at, " ");
    int64_t seconds;
    int offset;
    if (!*at) {
        if (!local_seconds(&time, &seconds))
            return false;
    } else if (take_zone(&at, &offset) && !at[strspn(at, " ")]) {
        seconds = (days_until(time.year, time.month) + time.day - 1) * DAY_SECONDS +
                  (time.hour * 3600 + time.minute * 60 + time.second - offset);
    } else {
        return false;
    }
    *wall = seconds * SECOND + time.fraction;
    return is_in_range(seconds);
}

bool timestamp_from_unix(double number, int64_t *wall)
{
    for (int smaller_units = 0; smaller_units < 3 && number >= UNIX_SECONDS_LIMIT; smaller_units++)
        number /= 1000;
    if (!(number >= 0 && number < UNIX_SECONDS_LIMIT))
        return false;
    *wall = llround(number * SECOND);
    return true;
}

static bool take_count(const char **at, int *count)
{
    size_t width = strspn(*at, "0123456789");
    return width > 0 && width <= MOST_COUNT_DIGITS &&
           take_number(at, (int)width, 0, INT_MAX, count);
}

bool timestamp_parse_length(const char *text, int64_t *length)
{
    const char *at = text + strspn(text, " ");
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
    const int64_t day_length = DAY_SECONDS * SECOND;
    int64_t into_day = (wall % day_length + day_length) % day_length;
    int64_t days = (wall - into_day) / day_length;
    int year = FIRST_YEAR + (int)((days - days_until(FIRST_YEAR, 1)) / 366), month = 1;
    while (days_until(year + 1, 1) <= days)
        year++;
    while (month < 12 && days_until(year, month + 1) <= days)
        month++;
    int seconds = (int)(into_day / SECOND);
    int length = snprintf(text, TIMESTAMP_SIZE, "%04d-%02d-%02dT", year, month,
                          (int)(days - days_until(year, month)) + 1);
    snprintf(text + length, TIMESTAMP_SIZE - length, "%02d:%02d:%02d.%06dZ", seconds / 3600,
             seconds / 60 % 60, seconds % 60, (int)(into_day % SECOND));
}
