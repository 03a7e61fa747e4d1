#include "value/age.h"

#include "protocol/limits.h"

#define OLDEST (100 * MAX_DURATION)

struct age age_starting(struct instant now)
{
    return (struct age){.state = AGE_KNOWN, .since = now};
}

int64_t age_end(const struct age *age, int64_t span)
{
    if (span <= 0)
        return NEVER;
    return age->state == AGE_KNOWN ? age->since.mono + span : LONG_AGO;
}

void age_judge(struct age *age, struct instant now, int64_t saved_at)
{
    if (!age->rests_on_wall)
        return;
    int64_t wall = age->since.wall;
    bool is_past = saved_at <= now.wall && wall <= now.wall && wall >= now.wall - OLDEST;
    age->state = is_past ? AGE_KNOWN : AGE_UNKNOWN;
    if (is_past)
        age->since.mono = now.mono - (now.wall - wall);
}

bool age_is_older(const struct age *a, const struct age *b)
{
    if (a->state != b->state)
        return a->state < b->state;
    return a->state == AGE_KNOWN ? a->since.mono < b->since.mono : a->since.wall < b->since.wall;
}
