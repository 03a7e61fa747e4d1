/* From a view to chips' frames: digit order, segment wiring, mounting, dimming and flashing. */
#pragma once

#include "panel/view.h"

/*
 * Adds to `frame` what this panel lights on `chip` at `now`. Start from wiring_dark_frame().
 * Panels that share a chip share the brightest of their settings.
 */
void wiring_paint(const struct panel_layout *panel, const struct view *view, int64_t now,
                  const struct chip_layout *chip, struct segpanel_wide_frame *frame);
struct segpanel_wide_frame wiring_dark_frame(const struct chip_layout *chip);

/* When software flashing next changes the frames, or NEVER. */
int64_t wiring_next_blink(const struct panel_layout *panel, const struct view *view, int64_t now);
/* How many of the panel's digits, colons and LEDs are on the chip. */
unsigned wiring_count_lights(const struct panel_layout *panel, const struct chip_layout *chip);
/* Whether a clock's colon is lit, and blinks. */
bool wiring_has_blinking_mark(const struct view *view);
