#include "panel/scroll.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "text/font.h"

/* Dark digits between the end of a line and its next beginning. */
#define GAP 3

/* The most cells that can lie between two figures of one number: the "e+" of 1e+30. */
#define WIDEST_JOINT 2

/* Whether the first window shows part of a number, or what passes for a number without words. */
static bool start_could_mislead(const struct line *line, size_t width)
{
    size_t figures_end = 0;
    bool has_letter = false, has_lookalike = false;
    for (size_t i = 0; i < width; i++) {
        struct cell cell = line_cell(line, i);
        bool is_lookalike = font_looks_like_figure(cell.character);
        figures_end = cell.is_figure ? i + 1 : figures_end;
        has_lookalike |= is_lookalike;
        has_letter |= !is_lookalike && isalpha((unsigned char)cell.character);
    }
    for (size_t i = width; figures_end && i <= figures_end + WIDEST_JOINT; i++)
        if (line_cell(line, i).is_figure)
            return true;
    return (figures_end || has_lookalike) && !has_letter;
}

/* Words rest so that their start can be read. Figures must not: 12345 would pass for 1234. */
static int64_t resting_steps(const struct line *line, size_t width)
{
    return line->shape == LINE_WORDS && !start_could_mislead(line, width) ? 2 : 0;
}

int64_t scroll_reading_time(const struct panel_layout *layout, const struct line *line)
{
    if (line->length <= layout->digit_count)
        return 0;
    int64_t hidden = (int64_t)(line->length - layout->digit_count);
    return (resting_steps(line, layout->digit_count) + hidden + GAP) * layout->scroll_step;
}

void scroll_place(const struct panel_layout *layout, const struct line *line, enum line_align align,
                  struct cell *window)
{
    size_t indent = line_indent(line, align, layout->digit_count, wired_colons(layout));
    marks_find_indent(layout, line, &indent);
    for (size_t i = 0; i < layout->digit_count; i++)
        window[i] = i < indent ? (struct cell){0} : line_cell(line, i - indent);
    marks_drop_strays(layout, window);
}

/* Keeps the line's characters but for its numbers. Returns whether they differ from the last. */
static bool note_wording(struct scroll *scroll, const struct line *line)
{
    char wording[sizeof scroll->wording] = "";
    for (size_t i = 0, length = 0; i < line->length && length < MAX_TEXT_LENGTH; i++)
        if (!strchr("0123456789+-: ", line_cell(line, i).character))
            wording[length++] = (char)tolower((unsigned char)line_cell(line, i).character);
    bool is_new = strcmp(wording, scroll->wording) != 0;
    memcpy(scroll->wording, wording, sizeof wording);
    return is_new;
}

/* Whether a cell parts two fields of a time: by a colon, or in a clock by any other sign. */
static bool parts_fields(const struct line *line, size_t index)
{
    struct cell cell = line_cell(line, index);
    bool is_time = line->shape == LINE_TIME;
    if (!line_cell(line, index + 1).is_figure)
        return false;
    if (cell.is_figure)
        return cell.colon || (is_time && cell.segments & SEG_DOT);
    return line_cell(line, index - 1).is_figure &&
           (cell.character == ':' || (is_time && cell.segments));
}

static bool is_in_time(const struct line *line, size_t index)
{
    return line_cell(line, index).is_figure || parts_fields(line, index);
}

/*
 * Once the start of 14:20:41 has scrolled off, the rest would read 4:20 and 20:41. So only one of
 * its fields stays lit at a time. Returns how many digits of the window from `first` are dark.
 */
static size_t misleading_digits(const struct line *line, size_t first, size_t width)
{
    size_t dark = 0;
    if (is_in_time(line, first - 1))
        for (size_t i = 0; i + 1 < width && is_in_time(line, first + i); i++)
            dark = parts_fields(line, first + i) ? i + 1 : dark;
    return dark;
}

int64_t scroll_window(struct scroll *scroll, const struct panel_layout *layout,
                      const struct line *line, enum line_align align, int64_t turn, int64_t now,
                      struct cell *window)
{
    if (line->length <= layout->digit_count || layout->digit_count == 0) {
        scroll->is_running = false;
        scroll_place(layout, line, align, window);
        return NEVER;
    }
    if (note_wording(scroll, line) || !scroll->is_running || scroll->turn != turn)
        scroll->origin = now;
    scroll->is_running = true;
    scroll->turn = turn;

    size_t loop = line->length + GAP;
    int64_t rest = resting_steps(line, layout->digit_count);
    scroll->origin = now - (now - scroll->origin) % (((int64_t)loop + rest) * layout->scroll_step);
    int64_t step = MAX((now - scroll->origin) / layout->scroll_step, rest);
    size_t first = (size_t)(step - rest);
    size_t dark = misleading_digits(line, first, layout->digit_count);
    for (size_t i = 0; i < layout->digit_count; i++)
        window[i] = i < dark ? (struct cell){0} : line_cell(line, (first + i) % loop);
    marks_drop_strays(layout, window);
    return scroll->origin + (step + 1) * layout->scroll_step;
}
