/* From content to a line that reads right on one panel, and from a window on that to a view. */
#pragma once

#include "panel/content.h"
#include "panel/view.h"

/* Lays out content that was set at `since`. Returns when the line next changes, or NEVER. */
int64_t draw_content(struct line *line, const struct content *content,
                     const struct panel_layout *layout, int64_t since, struct instant now);
/* The same, as if the panel had no dots and no colons. */
int64_t draw_content_without_marks(struct line *line, const struct content *content,
                                   const struct panel_layout *layout, int64_t since,
                                   struct instant now);

/* A dash on each digit. */
void draw_dashes(struct line *line, const struct panel_layout *layout);

/* Darkens a view's digits and colons. */
void draw_nothing(struct view *view);
/* Darkens each character that a shift or a blank digit has cut: half an 8 would read as a 3. */
void draw_drop_cut_cells(const struct panel_layout *layout, uint64_t blank, struct cell *window);
/* Lights a window, which has one cell a slot, on those. */
void draw_window(const struct panel_layout *layout, const struct cell *window, struct view *view);
/* Moves a view on by one step of its glide. They must be taken in order. */
void draw_glide_step(const struct panel_layout *layout, unsigned step, struct view *view);
/* Makes a view what is lit: a dot that is not wired goes, and one wired to a colon lights that. */
void draw_only_wired(const struct panel_layout *layout, struct view *view);
/* Puts dashes in place of a view's digits. A dark view and a lamp test stay as they are. */
void draw_dashes_over(const struct panel_layout *layout, struct view *view);
