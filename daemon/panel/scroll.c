#include "panel/scroll.h"

#include <string.h>
#include <sys/param.h>
#include <utf8proc.h>

/* Dark digits between the end of a line and its next beginning. */
#define GAP 3
/* Words rest at their start for as long as they take to pass this many digits. */
#define REST 2

/* PANEL/frame is sent between two glides, so this is how old it can be. */
#define LONGEST_GLIDE (500 * MILLISECOND)

/* The most cells that can lie between two figures of one number: the "e+" of 1e+30. */
#define WIDEST_JOINT 2

/* Whether the first window shows part of a number, or what passes for a number without words. */
static bool start_could_mislead(const struct line *line, size_t width)
{
    size_t shown = 0, slots = 0, figures_end = 0;
    bool has_letter = false, has_lookalike = false;
    for (; slots < width && shown < line->length; shown++) {
        struct cell cell = line_cell(line, shown);
        bool is_lookalike = face_lookalike(line->face, cell.character);
        slots += cell.width;
        figures_end = cell.is_figure ? shown + 1 : figures_end;
        has_lookalike |= is_lookalike;
        has_letter |= !is_lookalike && cell_is_letter(cell);
    }
    if (slots > width && figures_end == shown)
        return true; /* the edge cuts through a figure */
    for (size_t i = shown; figures_end && i <= figures_end + WIDEST_JOINT; i++)
        if (line_cell(line, i).is_figure)
            return true;
    return (figures_end || has_lookalike) && !has_letter;
}

/* Words rest so that their start can be read. Figures must not: 12345 would pass for 1234. */
static int64_t resting_steps(const struct line *line, size_t width)
{
    bool rests = line->shape == LINE_WORDS && !start_could_mislead(line, width);
    return rests ? REST * line->face->slots : 0;
}

/* On a matrix, what may not rest starts further right, or its sign would go before it was seen. */
static size_t lead_in(const struct line *line, size_t width)
{
    bool leads_in = line->face == &matrix_face && !resting_steps(line, width);
    return leads_in ? MIN(GAP * line->face->slots, width) : 0;
}

static size_t loop_width(const struct line *line)
{
    return line->width + GAP * line->face->slots;
}

int64_t scroll_reading_time(const struct panel_layout *layout, const struct line *line)
{
    size_t width = panel_width(layout);
    if (line->width <= width)
        return 0;
    return (resting_steps(line, width) +
            (int64_t)(lead_in(line, width) + loop_width(line) - width)) *
           layout->scroll_step;
}

void scroll_place(const struct panel_layout *layout, const struct line *line, enum line_align align,
                  struct cell *window)
{
    size_t width = panel_width(layout);
    size_t indent = line_indent(line, align, width, wired_colons(layout));
    marks_find_indent(layout, line, &indent);
    memset(window, 0, width * sizeof *window);
    line_place(line, (ptrdiff_t)indent, window, width);
    marks_drop_strays(layout, window);
}

/* Keeps the line's characters but for its numbers. Returns whether they differ from the last. */
static bool note_wording(struct scroll *scroll, const struct line *line)
{
    char16_t wording[MAX_TEXT_LENGTH] = {0};
    for (size_t i = 0, length = 0; i < line->length && length < MAX_TEXT_LENGTH; i++) {
        char16_t character = line_cell(line, i).character;
        if (character > '~' || !strchr("0123456789+-.: ", character))
            wording[length++] = (char16_t)utf8proc_tolower(character);
    }
    bool is_new = memcmp(wording, scroll->wording, sizeof wording) != 0;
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
        return cell.colon || (is_time && cell.dot);
    return line_cell(line, index - 1).is_figure &&
           (cell.character == ':' || (is_time && (cell.dot || !cell_is_dark(cell))));
}

static bool is_in_time(const struct line *line, size_t index)
{
    return line_cell(line, index).is_figure || parts_fields(line, index);
}

/*
 * Once the start of 14:20:41 has scrolled off, the rest would read 4:20 and 20:41. So only one of
 * its fields stays lit at a time. Returns how many digits of the window from `first` are dark.
 * A matrix needs none of this: it glides, and never seems to stand.
 */
static size_t misleading_digits(const struct line *line, size_t first, size_t width)
{
    size_t dark = 0;
    if (line->face->slots == 1 && is_in_time(line, first - 1))
        for (size_t i = 0; i + 1 < width && is_in_time(line, first + i); i++)
            dark = parts_fields(line, first + i) ? i + 1 : dark;
    return dark;
}

/* What a window at slot `first` of the loop has of the line. */
static void place_loop(const struct line *line, size_t first, struct cell *window, size_t width)
{
    memset(window, 0, width * sizeof *window);
    line_place(line, -(ptrdiff_t)first, window, width);
    line_place(line, (ptrdiff_t)loop_width(line) - (ptrdiff_t)first, window, width);
}

/* It ends with the loop. A clock has none, as its colon may blink. */
static struct glide plan_glide(const struct panel_layout *layout, const struct line *line,
                               size_t first, int64_t next_step)
{
    struct glide glide = {.first_at = next_step};
    struct cell coming[MAX_STEPS_AHEAD];
    if (line->face != &matrix_face || line->shape == LINE_TIME)
        return glide;
    glide.count = MIN(MIN(MAX_STEPS_AHEAD, (size_t)(LONGEST_GLIDE / layout->scroll_step)),
                      loop_width(line) - first - 1);
    place_loop(line, first + panel_width(layout), coming, glide.count);
    for (unsigned i = 0; i < glide.count; i++)
        glide.columns[i] = (uint8_t)face_draw(line->face, coming[i]);
    return glide;
}

int64_t scroll_window(struct scroll *scroll, const struct panel_layout *layout,
                      const struct line *line, enum line_align align, int64_t turn, int64_t now,
                      struct cell *window)
{
    size_t width = panel_width(layout);
    scroll->glide.count = 0;
    if (line->width <= width || width == 0) {
        scroll->is_running = false;
        scroll_place(layout, line, align, window);
        return NEVER;
    }
    if (note_wording(scroll, line) || !scroll->is_running || scroll->turn != turn)
        scroll->origin = now;
    scroll->is_running = true;
    scroll->turn = turn;

    size_t loop = loop_width(line);
    int64_t rest = resting_steps(line, width);
    scroll->origin = now - (now - scroll->origin) % (((int64_t)loop + rest) * layout->scroll_step);
    int64_t step = MAX((now - scroll->origin) / layout->scroll_step, rest);
    size_t first = ((size_t)(step - rest) + loop - lead_in(line, width)) % loop;
    place_loop(line, first, window, width);
    memset(window, 0, misleading_digits(line, first, width) * sizeof *window);
    marks_drop_strays(layout, window);
    int64_t next_step = scroll->origin + (step + 1) * layout->scroll_step;
    if (scroll->may_glide)
        scroll->glide = plan_glide(layout, line, first, next_step);
    return next_step + scroll->glide.count * layout->scroll_step;
}
