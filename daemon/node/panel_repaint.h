/* One view on its way to a panel's chips. */
#pragma once

#include "node/chip_frames.h"

struct repainted_chip {
    bool has_digits;
    bool has_lights; /* the panel has more than keys on it */
    uint64_t frame_number;
};

struct repaint {
    const struct panel_layout *layout;
    struct repainted_chip *chips; /* one for each of layout->chips */
    bool is_running;              /* a chip that works has yet to take its frame */
    bool is_dashed;               /* some digits were on an offline chip when it began */
    bool may_show_dashes;         /* from then until every chip has taken a later view */
};

struct repaint_progress {
    bool is_lit;        /* every chip with lights has taken its frame */
    enum health health; /* offline if any chip is, and online if all are */
    bool must_repeat;   /* the dashes must come or go */
};

void repaint_init(struct repaint *repaint, const struct panel_layout *layout);
void repaint_clear(struct repaint *repaint);
/* While a chip with some digits is offline, the rest get dashes: 1234 must not read as 34. */
void repaint_begin(struct repaint *repaint, struct chip_frames *frames,
                   const struct hardware *hardware, const struct view *view, int64_t now);
/* Looks at the chips, and ends the repaint if none is left to wait for. */
struct repaint_progress repaint_review(struct repaint *repaint, const struct hardware *hardware);
