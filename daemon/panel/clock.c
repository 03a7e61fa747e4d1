#include "panel/clock.h"

#include <stdio.h>
#include <time.h>

#define MINUTE_SECONDS INT64_C(60)
#define HOUR_SECONDS INT64_C(3600)
#define DAY_SECONDS INT64_C(86400)

int64_t clock_text(const char *format, struct instant now, char text[CLOCK_TEXT_SIZE])
{
    int64_t into_second = (now.wall % SECOND + SECOND) % SECOND;
    time_t seconds = (time_t)((now.wall - into_second) / SECOND);
    struct tm local = {0};
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    if (!localtime_r(&seconds, &local) || !strftime(text, CLOCK_TEXT_SIZE, format, &local))
        text[0] = '\0';
#pragma GCC diagnostic pop
    int64_t wait = clock_format_shows_seconds(format) ? 1 : later(1, 60 - local.tm_sec);
    return now.mono + wait * SECOND - into_second;
}

bool night_has_fallen(const struct night_layout *night, struct instant now, int64_t *next)
{
    *next = NEVER;
    int64_t into_second = (now.wall % SECOND + SECOND) % SECOND;
    time_t seconds = (time_t)((now.wall - into_second) / SECOND);
    struct tm local;
    if (night->start == night->end || !localtime_r(&seconds, &local))
        return false;
    /* Looking each minute follows daylight saving with no need to foresee it. */
    *next = now.mono + later(1, 60 - local.tm_sec) * SECOND - into_second;
    int minute = local.tm_hour * 60 + local.tm_min;
    if (night->start < night->end)
        return minute >= night->start && minute < night->end;
    return minute >= night->start || minute < night->end;
}

int64_t countdown_span(const struct content *content, int64_t since, struct instant now)
{
    switch (content->span) {
    case SPAN_COUNTDOWN:
        return later(since + content->countdown - now.mono, 0);
    case SPAN_UNTIL:
        return later(content->time.wall - now.wall, 0);
    case SPAN_SINCE:
        return later(now.wall - content->time.wall, 0);
    default:
        return content->countdown;
    }
}

int64_t countdown_seconds(const struct content *content, int64_t since, struct instant now)
{
    int64_t rounding = content->span == SPAN_SINCE   ? 0
                       : content->span == SPAN_FIXED ? SECOND / 2
                                                     : SECOND - 1;
    return (countdown_span(content, since, now) + rounding) / SECOND;
}

int64_t countdown_next_tick(const struct content *content, int64_t since, struct instant now)
{
    int64_t span = countdown_span(content, since, now);
    if (content->span == SPAN_SINCE)
        return now.mono + later(content->time.wall - now.wall, 0) + SECOND - span % SECOND;
    return content->span != SPAN_FIXED && span > 0 ? now.mono + (span - 1) % SECOND + 1 : NEVER;
}

enum span_form {
    DAYS_HOURS_MINUTES,    /* 41d03h05 */
    DAYS_HOURS,            /* 41d03h */
    HOURS_MINUTES_SECONDS, /* 1:02:05 */
    MINUTES_SECONDS,       /* 62:05 */
    HOURS_MINUTES,         /* 1h02, since 1:02 would read as minutes and seconds */
    ONLY_SECONDS,          /* 45, and never 1455, which would read as 14:55 */
    ONLY_MINUTES,
    ONLY_HOURS,
    ONLY_DAYS,
    ONLY_WEEKS,
    ONLY_YEARS,
    FORM_COUNT,
};

/* The seconds that each form is used for. The forms are in order of exactness. */
static const struct {
    int64_t from, below;
} form_ranges[FORM_COUNT] = {
    [DAYS_HOURS_MINUTES] = {100 * HOUR_SECONDS, NEVER},
    [DAYS_HOURS] = {100 * HOUR_SECONDS, NEVER},
    [HOURS_MINUTES_SECONDS] = {HOUR_SECONDS, 100 * HOUR_SECONDS},
    [MINUTES_SECONDS] = {0, 100 * MINUTE_SECONDS},
    [HOURS_MINUTES] = {HOUR_SECONDS, 100 * HOUR_SECONDS},
    [ONLY_SECONDS] = {0, 100},
    [ONLY_MINUTES] = {MINUTE_SECONDS, 100 * MINUTE_SECONDS},
    [ONLY_HOURS] = {HOUR_SECONDS, 100 * HOUR_SECONDS},
    [ONLY_DAYS] = {DAY_SECONDS, NEVER},
    [ONLY_WEEKS] = {7 * DAY_SECONDS, 365 * DAY_SECONDS},
    [ONLY_YEARS] = {365 * DAY_SECONDS, NEVER},
};

static void write_span(int64_t total, enum span_form form, char *text)
{
    int days = (int)(total / DAY_SECONDS), hours = (int)(total / HOUR_SECONDS);
    int minutes = (int)(total / 60 % 60), seconds = (int)(total % 60);
    const size_t size = CLOCK_TEXT_SIZE;
    if (form == DAYS_HOURS_MINUTES)
        snprintf(text, size, "%dd%02dh%02d", days, hours % 24, minutes);
    else if (form == DAYS_HOURS)
        snprintf(text, size, "%dd%02dh", days, hours % 24);
    else if (form == HOURS_MINUTES_SECONDS)
        snprintf(text, size, "%d:%02d:%02d", hours, minutes, seconds);
    else if (form == MINUTES_SECONDS)
        snprintf(text, size, "%d:%02d", 60 * hours + minutes, seconds);
    else if (form == HOURS_MINUTES)
        snprintf(text, size, "%dh%02d", hours, minutes);
    else if (form == ONLY_SECONDS)
        snprintf(text, size, "%d", (int)total);
    else if (form == ONLY_MINUTES)
        snprintf(text, size, "%dm", 60 * hours + minutes);
    else if (form == ONLY_HOURS)
        snprintf(text, size, "%dh", hours);
    else if (form == ONLY_DAYS)
        snprintf(text, size, "%dd", days);
    else if (form == ONLY_WEEKS)
        snprintf(text, size, "%dw", days / 7);
    else
        snprintf(text, size, "%dyr", days / 365);
}

bool span_text(int64_t seconds, unsigned form, char text[CLOCK_TEXT_SIZE])
{
    for (enum span_form each = 0; each < FORM_COUNT; each++) {
        if (seconds >= form_ranges[each].from && seconds < form_ranges[each].below && form-- == 0) {
            write_span(seconds, each, text);
            return true;
        }
    }
    return false;
}
