#include "panel/night.h"

#include <time.h>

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
