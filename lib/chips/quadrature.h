/*
 * Follows an encoder's two contacts. Clockwise, A closes, B closes, A opens and B opens. Bounce is
 * a step forth and a step back, so it cancels itself, and nothing waits for it.
 */
#pragma once

#include <stdbool.h>

/* Start from zeros, and set `steps`. */
struct quadrature {
    unsigned steps; /* for each detent: it rests with both open, and with 2 also with both closed */
    unsigned closed;
    int travel;   /* steps since it last rested */
    bool is_lost; /* it may have moved unseen, and counts nothing until both contacts are sure */
};

/* The masks have A in bit 0 and B in bit 1. Returns 1 or -1 if it has reached the next detent. */
int quadrature_take(struct quadrature *quadrature, unsigned closed, unsigned unsure);
