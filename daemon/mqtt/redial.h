/*
 * Decides when to try the broker again, which host to try, and how long a try may last. It has no
 * clock, timer or socket of its own.
 */
#pragma once

#include <stdbool.h>

#include "base/instant.h"

struct redial {
    unsigned host_count, host; /* `host` is the one to try, or the one in use */
    unsigned failures;         /* since the last connection */
    unsigned cut_short;        /* those of them that were given up for the sake of a key event */
    int64_t login_took;        /* the last login that succeeded; 0 before the first */
    int64_t quickest_login;    /* likewise, of all that succeeded */
    int64_t began, ended;      /* the latest attempt, or the latest loss */
    int64_t wait;              /* from `ended` until the next attempt, if nothing is urgent */
    int64_t deadline;          /* when the oldest waiting event expires, or NEVER */
    bool has_new_event;        /* one has come since the latest attempt began */
    bool was_always_urgent;    /* some event has been waiting all that time */
};

enum loss {
    LOSS_AFTER_STEADY, /* the connection had lasted */
    LOSS_AFTER_SHORT,  /* what ended it so soon may end the next one too */
    LOSS_TO_SAME_NAME, /* another daemon with this node's name took the session */
};

struct redial redial_new(unsigned host_count);

void redial_set_deadline(struct redial *redial, int64_t deadline, bool is_new_event);

/* `chance` is random, from 0 to 1. It keeps a fleet from returning all at once. */
void redial_began(struct redial *redial, int64_t now);
void redial_logged_in(struct redial *redial, int64_t now);
/* The broker has also acknowledged a message, which some that allow the login never do. */
void redial_established(struct redial *redial);
void redial_failed(struct redial *redial, int64_t now, double chance);
void redial_cut_short(struct redial *redial, int64_t now);
void redial_lost(struct redial *redial, enum loss loss, int64_t now, double chance);

int64_t redial_next_attempt_at(const struct redial *redial);
/* How long the next attempt waits for each of TCP and the broker's answer. */
int64_t redial_login_timeout(const struct redial *redial);
/* When to give up the running attempt for a new one, or NEVER. */
int64_t redial_cut_short_at(const struct redial *redial);
