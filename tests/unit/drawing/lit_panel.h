/* One panel on a fake clock, seen from the front: through the chip's outputs and a board's LEDs. */
#pragma once

#include "panel/panel.h"
#include "picture.h"

/* Digits count from 0 at the left. A colon is numbered by the digits to its left; 0 is none. */
struct board_shape {
    unsigned width;
    uint64_t dotless;     /* bit n: digit n's dp output lights nothing */
    uint64_t leds_on_dp;  /* bit n: it lights a named LED */
    unsigned colon_on_dp; /* the dp output of the digit before this colon lights it instead */
    unsigned own_colon;   /* a colon with an output of its own */
    bool upside_down;
};

struct sight {
    uint8_t segments[64];
    uint64_t colons;
    int64_t lasts; /* until the panel next changes, or NEVER */
};

void lit_panel_start(struct board_shape shape);
int lit_panel_stop(void **state);
void lit_panel_send(const char *path, const char *payload);
void lit_panel_wait(int64_t duration);
/* These also check that the view, which PANEL/frame publishes, is what is lit. */
struct sight lit_panel_look(void);
struct sight lit_panel_look_after_stop(void);
