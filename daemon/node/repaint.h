/* Panels' views on their way to the chips. A chip's frame joins the views of all that share it. */
#pragma once

#include "hardware/hardware.h"
#include "panel/view.h"

struct repaints;

struct repaint_progress {
    bool has_ended;     /* no chip that works has yet to take its frame */
    bool is_lit;        /* every chip with lights has taken its frame */
    enum health health; /* offline if any chip is, and online if all are */
    bool must_repeat;   /* the dashes must come or go */
};

/* Every panel starts dark. The layout must outlive it. */
struct repaints *repaints_new(struct hardware *hardware, const struct layout *layout);
void repaints_free(struct repaints *repaints);
/* Sends every chip its frame, even one that no panel uses. */
void repaint_all_chips(const struct repaints *repaints);

/*
 * `now` picks the phase of whatever flashes. While a chip with some digits is offline, the rest get
 * dashes: 1234 must not read as 34.
 */
void repaint_begin(struct repaints *repaints, const struct panel_layout *panel,
                   const struct view *view, int64_t now);
struct repaint_progress repaint_review(struct repaints *repaints, const struct panel_layout *panel);
