/* What each face's frame holds, and the pictures that it is drawn from. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/ascii_digits.h"

#define MODULE_COLUMNS 8

/* One unit in half blocks: a digit, a character, or one column of a matrix. */
struct large_shape {
    const char *const *picture; /* lettered as for lamp_bit(); a row is half a line; NULL ends it */
    unsigned joint;             /* the lamps that light a + in the picture */
    int left_margin, right_margin;
    int screen_rows; /* the picture, and the least that goes round it */
    bool wraps;
};

struct face_shapes {
    const char *field; /* of PANEL/frame */
    unsigned lamps;    /* the bits of a unit */
    unsigned units;    /* in one position */
    /* In order of preference. Where none fits, the small one is used. */
    const struct large_shape *large[2];
    const struct ascii_shape *small;
};

/* By the frame alone, since after a reload NODE/info may still name another face. */
const struct face_shapes *shapes_for(json_t *frame);
