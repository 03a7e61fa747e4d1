#include "config/clock_format.h"

#include <string.h>

#include "base/memory.h"

#define FLAGS "-_0^"
#define CONVERSIONS_WITHOUT_SECONDS "aAbBCdDeFgGhHIjklmMpPRuUVwWxyYzZ%"
#define CONVERSIONS CONVERSIONS_WITHOUT_SECONDS "crsSTX"

/* Returns the next conversion that is not among `passed`, or NULL. */
static const char *find_conversion_outside(const char *format, const char *passed)
{
    for (const char *at = format; (at = strchr(at, '%')); at++) {
        const char *start = at++;
        at += *at && strchr(FLAGS, *at);
        if (!*at || !strchr(passed, *at))
            return start;
    }
    return NULL;
}

int clock_check_format(const char *format, struct cause *cause)
{
    const char *unknown = find_conversion_outside(format, CONVERSIONS);
    if (unknown)
        return refuse(cause, "clock has an unknown conversion at \"%.8s\"; try %%H:%%M", unknown);
    if (!strchr(format, '%'))
        return refuse(cause, "clock must be true or a strftime format such as %%H:%%M");
    return 0;
}

bool clock_format_shows_seconds(const char *format)
{
    return find_conversion_outside(format, CONVERSIONS_WITHOUT_SECONDS);
}

char *clock_format_without_seconds(const char *format)
{
    const char *at = find_conversion_outside(format, CONVERSIONS_WITHOUT_SECONDS);
    if (!at)
        return NULL;
    const char *conversion = at + 1 + strspn(at + 1, FLAGS);
    const char *whole = strchr("TX", *conversion) ? "%R" : *conversion == 'r' ? "%I:%M %p" : NULL;
    if (!whole && (*conversion != 'S' || !strpbrk(format, "HIklR")))
        return NULL;
    if (!whole && at > format && strchr(":.- ", at[-1]))
        at--;
    return xasprintf("%.*s%s%s", (int)(at - format), format, whole ? whole : "", conversion + 1);
}
