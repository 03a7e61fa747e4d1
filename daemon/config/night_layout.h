/* A [panel]'s `night`, `night_brightness` and `night_wake`, once checked. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct night_layout {
    int start, end;      /* minutes after local midnight; equal if there is no night */
    unsigned brightness; /* the most that the panel has then; 0 is dark */
    int64_t wake;        /* how long a key lights a dark panel */
};
