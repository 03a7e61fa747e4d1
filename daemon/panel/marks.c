#include "panel/marks.h"

uint64_t wired_colons(const struct panel_layout *layout)
{
    uint64_t colons = 0;
    for (unsigned i = 0; i < layout->colon_count; i++)
        colons |= UINT64_C(1) << (layout->colons[i].after - 1);
    return colons;
}

uint64_t colon_on_dot_of(const struct panel_layout *layout, const struct digit_layout *digit)
{
    for (unsigned i = 0; i < layout->colon_count; i++)
        if (lamp_is_dot_of(&layout->colons[i].lamp, digit))
            return UINT64_C(1) << (layout->colons[i].after - 1);
    return 0;
}

const struct digit_layout *dot_holder(const struct panel_layout *layout, unsigned position)
{
    position += layout->upside_down;
    return position < layout->digit_count ? &layout->digits[position] : NULL;
}

/* A colon lights the dot where no colon is wired. */
static bool can_light_mark(const struct panel_layout *layout, size_t position, struct cell cell)
{
    if (!layout->face->dot)
        return true;
    const struct digit_layout *holder = dot_holder(layout, position);
    return (holder && holder->dot == DOT_PRESENT) ||
           (cell.colon && wired_colons(layout) >> position & 1);
}

static bool marks_show_at(const struct panel_layout *layout, const struct line *line, size_t indent)
{
    if (indent + line->width > panel_width(layout))
        return false;
    for (size_t i = 0; i < line->length; i++)
        if (line_mark_matters(line, i) && !can_light_mark(layout, indent + i, line_cell(line, i)))
            return false;
    return true;
}

bool marks_find_indent(const struct panel_layout *layout, const struct line *line, size_t *indent)
{
    for (size_t distance = 0; distance + line->width <= panel_width(layout); distance++) {
        bool goes_left = distance <= *indent && marks_show_at(layout, line, *indent - distance);
        if (goes_left || marks_show_at(layout, line, *indent + distance)) {
            *indent = goes_left ? *indent - distance : *indent + distance;
            return true;
        }
    }
    return false;
}

/* A scrolling mark passes every digit. On the last, no figure follows it yet. */
static bool marks_show_everywhere(const struct panel_layout *layout, const struct line *line)
{
    size_t positions = layout->digit_count > 1 ? layout->digit_count - 1 : layout->digit_count;
    for (size_t i = 0; i < line->length; i++)
        for (size_t position = 0; line_mark_matters(line, i) && position < positions; position++)
            if (!can_light_mark(layout, position, line_cell(line, i)))
                return false;
    return true;
}

bool marks_can_show(const struct panel_layout *layout, const struct line *line)
{
    size_t indent = 0;
    return line->width > panel_width(layout) ? marks_show_everywhere(layout, line)
                                             : marks_find_indent(layout, line, &indent);
}

bool marks_show_in_window(const struct panel_layout *layout, const struct cell *window)
{
    struct line line;
    line_start(&line, layout->face);
    for (; line.length < layout->digit_count; line.length++)
        line.cells[line.length] = window[line.length];
    return marks_show_at(layout, &line, 0);
}

void marks_drop_strays(const struct panel_layout *layout, struct cell *window)
{
    for (unsigned i = 0; i < layout->digit_count; i++) {
        const struct digit_layout *holder = dot_holder(layout, i);
        uint64_t here = UINT64_C(1) << i;
        if (!holder || !window[i].character || !(colon_on_dot_of(layout, holder) & ~here))
            continue;
        window[i].dot = false;
        window[i].colon = window[i].colon && wired_colons(layout) & here;
    }
}
