/* Joins the views of the panels that share a chip into that chip's frame. */
#pragma once

#include "hardware/hardware.h"
#include "panel/view.h"

struct chip_frames;

/* Every panel starts dark. The layout must outlive it. */
struct chip_frames *chip_frames_new(struct hardware *hardware, const struct layout *layout);
void chip_frames_free(struct chip_frames *frames);

/* `now` picks the phase of whatever flashes. */
void chip_frames_set_view(struct chip_frames *frames, const struct panel_layout *panel,
                          const struct view *view, int64_t now);
/* Sends a chip what all of its panels light. Returns the frame's number. */
uint64_t chip_frames_paint(const struct chip_frames *frames, const struct chip_layout *chip);
