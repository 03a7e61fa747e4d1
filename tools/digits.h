/* A frame as text, whatever its face. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

struct style {
    bool colour;
    bool blocks; /* large digits from Unicode's half blocks, where they fit */
    int columns, rows;
};

/* Draws PANEL/frame, in as many rows as it takes. In the dark phase what blinks is off. */
void digits_draw(FILE *stream, json_t *frame, json_t *wired_colons, const struct style *style,
                 bool is_dark_phase);
