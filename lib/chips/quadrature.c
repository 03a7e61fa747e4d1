#include "quadrature.h"

#include <stdlib.h>

#define BOTH 3U

/* From 0 to 3, clockwise from both open. */
static unsigned phase_of(unsigned closed)
{
    return closed ^ closed >> 1;
}

int quadrature_take(struct quadrature *quadrature, unsigned closed, unsigned unsure)
{
    unsigned moved = closed ^ quadrature->closed;
    bool is_clockwise = (phase_of(closed) - phase_of(quadrature->closed)) % 4 == 1;
    quadrature->closed = closed;
    /* While the other contact stands still, lost edges can only have been bounce. */
    quadrature->is_lost |= moved == BOTH || unsure == BOTH || (moved && unsure & ~moved);
    if (quadrature->is_lost) {
        quadrature->is_lost = unsure;
        quadrature->travel = 0;
    } else if (moved) {
        quadrature->travel += is_clockwise ? 1 : -1;
    }
    if (phase_of(closed) % quadrature->steps)
        return 0;
    int travel = quadrature->travel;
    quadrature->travel = 0;
    if (2 * (unsigned)abs(travel) <= quadrature->steps)
        return 0;
    return travel > 0 ? 1 : -1;
}
