/* The panel's window on a line. */
#pragma once

#include "config/layout.h"
#include "panel/marks.h"
#include "panel/view.h"

struct scroll {
    bool is_running;
    char16_t wording[MAX_TEXT_LENGTH]; /* the same for "Out 9.5" and "Out -12" */
    int64_t turn;                      /* when the page or notification came on */
    int64_t origin;                    /* when this pass began */
    bool may_glide;                    /* the caller can do with a glide in place of steps */
    struct glide glide;                /* as of the last window */
};

/*
 * Fills one cell a slot, and returns when the window next moves, after any glide, or NEVER. A new
 * turn or new wording starts from the beginning. New figures do not, or a busy counter would never
 * move.
 */
int64_t scroll_window(struct scroll *scroll, const struct panel_layout *layout,
                      const struct line *line, enum line_align align, int64_t turn, int64_t now,
                      struct cell *window);
/* The window on a line that fits. */
void scroll_place(const struct panel_layout *layout, const struct line *line, enum line_align align,
                  struct cell *window);
/* How long it takes to scroll a line to its end; 0 if it fits. */
int64_t scroll_reading_time(const struct panel_layout *layout, const struct line *line);
