#include "quadrature.h"

#include <stdlib.h>

int quadrature_take(struct quadrature *quadrature, unsigned closed)
{
    static const unsigned phases[] = {0, 1, 3, 2};
    unsigned phase = phases[closed], ahead = (phase - quadrature->phase) % 4;
    quadrature->phase = phase;
    if (ahead == 2) /* a step was missed, and nothing tells which way it went */
        quadrature->travel = 0;
    else if (ahead)
        quadrature->travel += ahead == 1 ? 1 : -1;
    if (phase % quadrature->steps)
        return 0;
    int travel = quadrature->travel;
    quadrature->travel = 0;
    if (2 * (unsigned)abs(travel) <= quadrature->steps)
        return 0;
    return travel > 0 ? 1 : -1;
}
