#include "panel/clock.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/param.h>
#include <time.h>

/* Returns when the next second begins, or else the next minute. */
static int64_t read_local_time(struct instant now, bool by_seconds, struct tm *local)
{
    int64_t into_second = (now.wall % SECOND + SECOND) % SECOND;
    time_t seconds = (time_t)((now.wall - into_second) / SECOND);
    localtime_r(&seconds, local);
    return now.mono + (by_seconds ? 1 : MAX(1, 60 - local->tm_sec)) * SECOND - into_second;
}

int64_t clock_text(const char *format, struct instant now, char text[CLOCK_TEXT_SIZE])
{
    struct tm local = {0};
    int64_t next = read_local_time(now, clock_format_shows_seconds(format), &local);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    if (!strftime(text, CLOCK_TEXT_SIZE, format, &local))
        text[0] = '\0';
#pragma GCC diagnostic pop
    return next;
}

bool clock_is_pm(struct instant now)
{
    struct tm local = {0};
    read_local_time(now, false, &local);
    return local.tm_hour >= 12;
}

bool night_has_fallen(const struct night_layout *night, struct instant now, int64_t *next)
{
    *next = NEVER;
    if (night->start == night->end)
        return false;
    /* Looking each minute follows daylight saving with no need to foresee it. */
    struct tm local = {0};
    *next = read_local_time(now, false, &local);
    int minute = local.tm_hour * 60 + local.tm_min;
    if (night->start < night->end)
        return minute >= night->start && minute < night->end;
    return minute >= night->start || minute < night->end;
}

int64_t countdown_span(const struct content *content, int64_t since, struct instant now)
{
    switch (content->span) {
    case SPAN_COUNTDOWN:
        return MAX(since + content->countdown - now.mono, 0);
    case SPAN_UNTIL:
        return MAX(content->time.wall - now.wall, 0);
    case SPAN_SINCE:
        return MAX(now.wall - content->time.wall, 0);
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
        return now.mono + MAX(content->time.wall - now.wall, 0) + SECOND - span % SECOND;
    return content->span != SPAN_FIXED && span > 0 ? now.mono + (span - 1) % SECOND + 1 : NEVER;
}

/* Writes the text if the form suits and is the one that `*skipped` counts down to. */
__attribute__((format(printf, 4, 5))) static bool offer(bool suits, unsigned *skipped, char *text,
                                                        const char *format, ...)
{
    if (!suits || (*skipped)-- > 0)
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, CLOCK_TEXT_SIZE, format, arguments);
    va_end(arguments);
    return true;
}

/* An hour and two minutes is 1h02, as 1:02 would read as minutes. 1455 would read as 14:55. */
bool span_text(int64_t seconds, unsigned form, char text[CLOCK_TEXT_SIZE])
{
    int days = (int)(seconds / 86400), hours = (int)(seconds / 3600);
    int minute = (int)(seconds / 60 % 60), second = (int)(seconds % 60);
    bool in_days = hours >= 100, in_hours = hours > 0 && !in_days, in_minutes = seconds < 6000;
    int minutes = in_minutes ? 60 * hours + minute : 0;
    return offer(in_days, &form, text, "%dd%02dh%02d", days, hours % 24, minute) ||
           offer(in_days, &form, text, "%dd%02dh", days, hours % 24) ||
           offer(in_hours, &form, text, "%d:%02d:%02d", hours, minute, second) ||
           offer(in_minutes, &form, text, "%d:%02d", minutes, second) ||
           offer(in_hours, &form, text, "%dh%02d", hours, minute) ||
           offer(seconds < 100, &form, text, "%d", (int)seconds) ||
           offer(minutes > 0, &form, text, "%dm", minutes) ||
           offer(in_hours, &form, text, "%dh", hours) ||
           offer(days > 0, &form, text, "%dd", days) ||
           offer(days >= 7 && days < 365, &form, text, "%dw", days / 7) ||
           offer(days >= 365, &form, text, "%dyr", days / 365);
}
