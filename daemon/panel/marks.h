/* Where a panel can light the marks of a text: its dots and colons. A matrix can anywhere. */
#pragma once

#include "config/layout.h"
#include "text/line.h"

/* Whether every dot and colon that matters will be lit, wherever the window puts the line. */
bool marks_can_show(const struct panel_layout *layout, const struct line *line);
/* Moves `*indent` as little as it must for every mark to show. Returns false if nowhere will do. */
bool marks_find_indent(const struct panel_layout *layout, const struct line *line, size_t *indent);
/* Whether every mark that matters in a window, which has one cell a slot, will be lit. */
bool marks_show_in_window(const struct panel_layout *layout, const struct cell *window);
/* A mark of the text stays dark rather than light a colon elsewhere that shares its output. */
void marks_drop_strays(const struct panel_layout *layout, struct cell *window);

/* The digit whose dp output is the dot after a position: upside down, the next one, or NULL. */
const struct digit_layout *dot_holder(const struct panel_layout *layout, unsigned position);
/* Bit n is set if a colon is wired after digit n. */
uint64_t wired_colons(const struct panel_layout *layout);
/* The same for the colon that is wired to a digit's dp output; 0 if none is. */
uint64_t colon_on_dot_of(const struct panel_layout *layout, const struct digit_layout *digit);
