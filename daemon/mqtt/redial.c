#include "mqtt/redial.h"

#define FIRST_WAIT (250 * MILLISECOND)
#define LONGEST_WAIT (15 * SECOND)
#define WAIT_FOR_NEXT_HOST (100 * MILLISECOND)
#define WAIT_AFTER_SHORT_CONNECTION SECOND
#define WAIT_AFTER_SAME_NAME (30 * SECOND)

#define LOGIN_TIMEOUT (30 * SECOND)
/* With other hosts to try, a silent one is left sooner. */
#define FIRST_CLUSTER_TIMEOUT (3 * SECOND)

/* While an event waits, attempts are this far apart at least, and this many fit in its life. */
#define URGENT_WAIT (100 * MILLISECOND)
#define URGENT_ATTEMPTS 16
/* While an event waits, an attempt gets a few times as long as the last login took. */
#define URGENT_FACTOR 3
#define SHORTEST_URGENT_TIMEOUT SECOND
#define FIRST_URGENT_TIMEOUT (2 * SECOND)
#define CUTS_PER_DOUBLING 4

static int64_t doubled(int64_t start, unsigned times, int64_t limit)
{
    while (times-- && start < limit)
        start *= 2;
    return earlier(start, limit);
}

static void wait_about(struct redial *redial, int64_t wait, int64_t now, double chance)
{
    redial->ended = now;
    redial->wait = (int64_t)((double)wait * (1 + chance) / 2);
    redial->host = (redial->host + 1) % redial->host_count;
}

struct redial redial_new(unsigned host_count)
{
    return (struct redial){.host_count = host_count, .deadline = NEVER};
}

void redial_set_deadline(struct redial *redial, int64_t deadline, bool is_new_event)
{
    redial->deadline = deadline;
    redial->has_new_event |= is_new_event;
    redial->was_always_urgent &= deadline != NEVER;
}

void redial_began(struct redial *redial, int64_t now)
{
    redial->began = now;
    redial->was_always_urgent = redial->deadline != NEVER;
    redial->has_new_event = false;
}

void redial_logged_in(struct redial *redial, int64_t now)
{
    redial->login_took = later(now - redial->began, 1);
    if (!redial->quickest_login || redial->login_took < redial->quickest_login)
        redial->quickest_login = redial->login_took;
}

void redial_established(struct redial *redial)
{
    redial->failures = redial->cut_short = 0;
}

void redial_failed(struct redial *redial, int64_t now, double chance)
{
    unsigned rounds = redial->failures++ / redial->host_count;
    bool ends_round = redial->failures % redial->host_count == 0;
    wait_about(redial, ends_round ? doubled(FIRST_WAIT, rounds, LONGEST_WAIT) : WAIT_FOR_NEXT_HOST,
               now, chance);
}

void redial_cut_short(struct redial *redial, int64_t now)
{
    redial->cut_short++;
    wait_about(redial, 0, now, 0);
}

void redial_lost(struct redial *redial, enum loss loss, int64_t now, double chance)
{
    static const int64_t waits[] = {
        [LOSS_AFTER_STEADY] = FIRST_WAIT,
        [LOSS_AFTER_SHORT] = WAIT_AFTER_SHORT_CONNECTION,
        [LOSS_TO_SAME_NAME] = WAIT_AFTER_SAME_NAME,
    };
    wait_about(redial, waits[loss], now, chance);
}

int64_t redial_next_attempt_at(const struct redial *redial)
{
    int64_t at = redial->ended + redial->wait;
    if (redial->deadline == NEVER)
        return at;
    int64_t wait = redial->has_new_event ? 0 : (redial->deadline - redial->ended) / URGENT_ATTEMPTS;
    return earlier(at, later(redial->ended + wait, redial->began + URGENT_WAIT));
}

int64_t redial_login_timeout(const struct redial *redial)
{
    if (redial->host_count == 1)
        return LOGIN_TIMEOUT;
    return doubled(FIRST_CLUSTER_TIMEOUT, redial->failures / redial->host_count, LOGIN_TIMEOUT);
}

/*
 * A login that begins in an outage lasts until the outage ends, which says nothing about the link.
 * So unless every login has been slow, time is kept for another attempt.
 */
static int64_t urgent_timeout(const struct redial *redial)
{
    if (!redial->login_took)
        return FIRST_URGENT_TIMEOUT;
    int64_t least = later(URGENT_FACTOR * redial->quickest_login, SHORTEST_URGENT_TIMEOUT);
    int64_t half_of_the_rest = (redial->deadline - redial->began) / 2;
    return later(least, earlier(URGENT_FACTOR * redial->login_took, half_of_the_rest));
}

/* The limit grows, so that a link that has become slow still gets its login in the end. */
int64_t redial_cut_short_at(const struct redial *redial)
{
    if (redial->deadline == NEVER)
        return NEVER;
    /* For a new event, an attempt that has already hung for a while is not worth waiting for. */
    if (!redial->was_always_urgent)
        return redial->began + SHORTEST_URGENT_TIMEOUT;
    int64_t limit = urgent_timeout(redial);
    if (redial->has_new_event && redial->cut_short < CUTS_PER_DOUBLING)
        return redial->began + limit;
    limit = later(limit, (redial->deadline - redial->began) / URGENT_ATTEMPTS);
    return redial->began + doubled(limit, redial->cut_short / CUTS_PER_DOUBLING, LOGIN_TIMEOUT);
}
