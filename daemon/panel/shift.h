/* Shifts and rotations, kept as a map so that they also hold for a clock or a scrolling text. */
#pragma once

#include "panel/field.h"
#include "text/line.h"

struct shift_request {
    int leftwards; /* digits; negative is to the right */
    bool rotate;
};

/* All zeros moves nothing. */
struct shift {
    bool is_shifted;
    int8_t source[MAX_PANEL_DIGITS]; /* the position that each digit shows, or -1 for none */
};

int shift_request_read(struct shift_request *request, struct field field, struct cause *cause);
void shift_add(struct shift *shift, const struct shift_request *request, unsigned width);
void shift_window(const struct shift *shift, const struct panel_layout *layout,
                  struct cell *window);

/* Returns NULL if nothing is shifted. */
json_t *shift_save(const struct shift *shift, unsigned width);
/* A map saved at another width is left out. */
int shift_restore(struct shift *shift, struct field field, unsigned width, struct cause *cause);
