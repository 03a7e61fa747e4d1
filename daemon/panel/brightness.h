/* How bright a panel may be, and its steps up and down. */
#pragma once

#include "panel/panel.h"

/* The highest brightness allowed now. Sets `*next` to when that may change. */
unsigned brightness_cap(const struct panel *panel, struct instant now, int64_t *next);
/*
 * Moves the setting one step from what is lit: up for 1, and down for -1. A step that would not be
 * seen changes nothing, and none leads to dark.
 */
void brightness_step(struct panel *panel, int direction, struct instant now);
