#include "panel/draw.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "panel/clock.h"
#include "panel/marks.h"

void draw_dashes(struct line *line, const struct panel_layout *layout)
{
    const struct face *face = layout->face;
    line_start(line, face);
    for (unsigned i = 0; i < panel_width(layout); i++)
        line_add_lights(line, face_slot_of(face, face->dash, i % face->slots));
}

static bool stands(const struct line *line, const struct panel_layout *layout)
{
    return line->width <= panel_width(layout);
}

static struct line_style style_of(const struct content *content)
{
    bool is_fitted = content->kind == CONTENT_NUMBER || content->decimals != KEEP_DECIMALS;
    return (struct line_style){content->prefix, content->suffix, content->decimals, !is_fitted,
                               false};
}

static void draw_text(struct line *line, const struct content *content, const char *text,
                      const struct panel_layout *layout)
{
    struct line_style style = style_of(content);
    line_lay_out(line, layout->face, text, &style, panel_width(layout));
}

/*
 * Where its dot cannot be lit, 21.5 would read as 215. It loses its padding, then its decimals, or
 * else is shown as 21_5.
 */
static void draw_reading(struct line *line, const struct content *content,
                         const struct panel_layout *layout)
{
    unsigned width = panel_width(layout);
    struct line_style style = style_of(content);
    line_lay_out(line, layout->face, content->text, &style, width);
    if (marks_can_show(layout, line))
        return;
    style.unpadded = true;
    line_lay_out(line, layout->face, content->text, &style, width);
    while (!marks_can_show(layout, line) && line->spare_decimals) {
        style.decimals = (int)MIN(line->spare_decimals - 1, width);
        line_lay_out(line, layout->face, content->text, &style, width);
    }
    if (!marks_can_show(layout, line))
        line_spell_out_marks(line);
}

/* Returns whether the time stands still, with a sign of its colons. */
static bool draw_time(struct line *line, const struct content *content, const char *text,
                      const struct panel_layout *layout)
{
    draw_text(line, content, text, layout);
    if (!marks_can_show(layout, line))
        line_spell_out_marks(line);
    return stands(line, layout);
}

static void draw_raw(struct line *line, const struct content *content)
{
    line_add_text(line, content->prefix);
    for (unsigned i = 0; i < content->raw.count; i++)
        line_add_lights(line, content->raw.lights[i]);
    line_add_text(line, content->suffix);
}

/* Only 0 looks empty and only 100 looks full. */
static size_t lit_strokes(double percent, size_t strokes)
{
    size_t lit = (size_t)lround(percent * (double)strokes / 100);
    if (percent > 0 && lit == 0)
        return 1;
    return percent < 100 && lit == strokes ? lit - 1 : lit;
}

/* The bar takes the slots that its labels leave. Each holds the face's upright strokes. */
static void draw_bar(struct line *line, const struct content *content, unsigned width)
{
    const struct face *face = line->face;
    line_add_text(line, content->prefix);
    line_add_lights(line, face->strokes[0]);
    line_add_text(line, content->suffix);
    size_t labels = line->width - 1;

    size_t strokes = face->stroke_count * (labels < width ? width - labels : 1);
    size_t lit = lit_strokes(content->percent, strokes);
    size_t first = content->align == ALIGN_RIGHT    ? strokes - lit
                   : content->align == ALIGN_CENTER ? (strokes - lit) / 2
                                                    : 0;
    line_start(line, face);
    line_add_text(line, content->prefix);
    for (size_t stroke = 0; stroke < strokes;) {
        uint16_t lights = 0;
        for (unsigned i = 0; i < face->stroke_count; i++, stroke++)
            lights |= stroke >= first && stroke < first + lit ? face->strokes[i] : 0;
        line_add_lights(line, lights);
    }
    line_add_text(line, content->suffix);
}

/*
 * With no room for a sign of its colon, a time of day stands as 1234 rather than scroll. A date
 * does scroll, because 21.12 would otherwise read as 21:12.
 */
static int64_t draw_clock_as(struct line *line, const struct content *content, const char *format,
                             const struct panel_layout *layout, struct instant now)
{
    char text[CLOCK_TEXT_SIZE];
    int64_t tick = clock_text(format, now, text);
    if (!*text)
        draw_dashes(line, layout);
    else if (!draw_time(line, content, text, layout) && (strchr(text, ':') || strstr(format, "%M")))
        draw_text(line, content, text, layout);
    if (content->pm_dot && clock_is_pm(now))
        line_end_with_dot(line);
    return tick;
}

/* A clock loses its seconds if it then stands. */
static int64_t draw_clock(struct line *line, const struct content *content,
                          const struct panel_layout *layout, struct instant now)
{
    if (content->span == SPAN_FIXED)
        now.wall = content->time.wall;
    int64_t tick = draw_clock_as(line, content, content->text, layout, now);
    char *shorter = !stands(line, layout) ? clock_format_without_seconds(content->text) : NULL;
    if (shorter) {
        tick = draw_clock_as(line, content, shorter, layout, now);
        if (!stands(line, layout))
            tick = draw_clock_as(line, content, content->text, layout, now);
        free(shorter);
    }
    line->shape = LINE_TIME;
    for (size_t i = 0; content->blink_colon && i < line->length && i < LINE_MAX_CELLS; i++)
        line->cells[i].blinks = line->cells[i].colon;
    return content->span == SPAN_FIXED ? NEVER : tick;
}

static int64_t draw_countdown(struct line *line, const struct content *content,
                              const struct panel_layout *layout, int64_t since, struct instant now)
{
    int64_t seconds = countdown_seconds(content, since, now);
    char text[CLOCK_TEXT_SIZE];
    bool fits = false;
    for (unsigned form = 0; !fits && span_text(seconds, form, text); form++)
        fits = draw_time(line, content, text, layout);
    if (!fits) {
        span_text(seconds, 0, text);
        draw_time(line, content, text, layout);
    }
    line->shape = LINE_TIME;
    return countdown_next_tick(content, since, now);
}

int64_t draw_content(struct line *line, const struct content *content,
                     const struct panel_layout *layout, int64_t since, struct instant now)
{
    line_start(line, layout->face);
    switch (content->kind) {
    case CONTENT_NONE:
        break;
    case CONTENT_TEXT:
    case CONTENT_NUMBER:
        draw_reading(line, content, layout);
        break;
    case CONTENT_MISSING:
        draw_dashes(line, layout);
        break;
    case CONTENT_RAW:
        draw_raw(line, content);
        break;
    case CONTENT_BAR:
        draw_bar(line, content, panel_width(layout));
        break;
    case CONTENT_CLOCK:
        return draw_clock(line, content, layout, now);
    case CONTENT_COUNTDOWN:
        return draw_countdown(line, content, layout, since, now);
    }
    return NEVER;
}

int64_t draw_content_without_marks(struct line *line, const struct content *content,
                                   const struct panel_layout *layout, int64_t since,
                                   struct instant now)
{
    struct digit_layout dotless[MAX_PANEL_DIGITS];
    for (unsigned i = 0; i < layout->digit_count; i++)
        dotless[i] = (struct digit_layout){.dot = DOT_ABSENT};
    const struct panel_layout bare = {
        .face = layout->face, .digits = dotless, .digit_count = layout->digit_count};
    return draw_content(line, content, &bare, since, now);
}

void draw_nothing(struct view *view)
{
    memset(view->lights, 0, sizeof view->lights);
    memset(view->blinking_lights, 0, sizeof view->blinking_lights);
    view->colons = view->blinking_colons = 0;
    view->is_scrolling = false;
    view->glide.count = 0;
}

void draw_glide_step(const struct panel_layout *layout, unsigned step, struct view *view)
{
    for (unsigned i = 0; i < layout->digit_count; i++) {
        uint64_t right =
            i + 1 < layout->digit_count ? view->lights[i + 1] : view->glide.columns[step];
        view->lights[i] = view->lights[i] >> 8 | right << 56;
    }
}

void draw_drop_cut_cells(const struct panel_layout *layout, uint64_t blank, struct cell *window)
{
    const struct face *face = layout->face;
    for (unsigned start = 0, end; start < panel_width(layout); start = end) {
        struct cell cell = window[start];
        unsigned kept = 0, spacing = cell.width - face_measure(face, cell);
        for (end = start; end < panel_width(layout) && window[end].width == cell.width &&
                          window[end].part == cell.part + end - start;
             end++)
            kept += window[end].part >= spacing && !(blank >> end / face->slots & 1);
        if (cell.character && kept < cell.width - spacing)
            memset(window + start, 0, (end - start) * sizeof *window);
    }
}

/* A colon is the last thing in its cell: the dot, or all of a matrix's last column. */
static uint16_t blinking_lights(const struct face *face, struct cell cell)
{
    if (!cell.blinks || cell.part + 1 != cell.width)
        return 0;
    return face->dot ? face->dot : face_whole_slot(face);
}

void draw_window(const struct panel_layout *layout, const struct cell *window, struct view *view)
{
    const struct face *face = layout->face;
    uint64_t wired = wired_colons(layout);
    for (unsigned i = 0; i < panel_width(layout); i++) {
        unsigned digit = i / face->slots, lowest = i % face->slots * face->slot_lights;
        struct cell cell = window[i];
        uint64_t colon = cell.colon ? wired & UINT64_C(1) << digit : 0;
        cell.colon = cell.colon && !colon;
        view->colons |= colon;
        view->lights[digit] |= (uint64_t)face_draw(face, cell) << lowest;
        view->blinking_colons |= (uint64_t)cell.blinks << digit;
        view->blinking_lights[digit] |= (uint64_t)blinking_lights(face, cell) << lowest;
    }
}

void draw_only_wired(const struct panel_layout *layout, struct view *view)
{
    for (unsigned i = 0; i < layout->digit_count; i++) {
        const struct digit_layout *holder =
            view->is_lamp_test ? &layout->digits[i] : dot_holder(layout, i);
        enum digit_dot dot = holder ? holder->dot : DOT_ABSENT;
        if ((dot == DOT_IS_COLON || dot == DOT_WITH_COLON) && view->lights[i] & layout->face->dot)
            view->colons |= colon_on_dot_of(layout, holder);
        if (dot == DOT_IS_COLON || dot == DOT_ABSENT)
            view->lights[i] &= ~(uint64_t)layout->face->dot;
    }
}

void draw_dashes_over(const struct panel_layout *layout, struct view *view)
{
    uint64_t lit = 0;
    for (unsigned i = 0; i < layout->digit_count; i++)
        lit |= view->lights[i];
    if (!lit || view->is_lamp_test)
        return;
    draw_nothing(view);
    for (unsigned i = 0; i < layout->digit_count; i++)
        view->lights[i] = layout->face->dash;
}
