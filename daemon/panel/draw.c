#include "panel/draw.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "panel/clock.h"
#include "panel/marks.h"
#include "text/font.h"

static void draw_dashes(struct line *line, unsigned width)
{
    line_clear(line);
    while (line->length < width)
        line_add_segments(line, SEG_G);
}

static struct line_style style_of(const struct content *content)
{
    bool is_fitted = content->kind == CONTENT_NUMBER || content->decimals != KEEP_DECIMALS;
    return (struct line_style){content->prefix, content->suffix, content->decimals, !is_fitted,
                               false};
}

static void draw_text(struct line *line, const struct content *content, const char *text,
                      unsigned width)
{
    struct line_style style = style_of(content);
    line_lay_out(line, text, &style, width);
}

/*
 * Where its dot cannot be lit, 21.5 would read as 215. It loses its padding, then its decimals, or
 * else is shown as 21_5.
 */
static void draw_reading(struct line *line, const struct content *content,
                         const struct panel_layout *layout)
{
    unsigned width = layout->digit_count;
    struct line_style style = style_of(content);
    line_lay_out(line, content->text, &style, width);
    if (marks_can_show(layout, line))
        return;
    style.unpadded = true;
    line_lay_out(line, content->text, &style, width);
    while (!marks_can_show(layout, line) && line->spare_decimals) {
        style.decimals = (int)MIN(line->spare_decimals - 1, width);
        line_lay_out(line, content->text, &style, width);
    }
    if (!marks_can_show(layout, line))
        line_spell_out_marks(line);
}

/* Returns whether the time stands still, with a sign of its colons. */
static bool draw_time(struct line *line, const struct content *content, const char *text,
                      const struct panel_layout *layout)
{
    draw_text(line, content, text, layout->digit_count);
    if (!marks_can_show(layout, line))
        line_spell_out_marks(line);
    return line->length <= layout->digit_count;
}

static void draw_segments(struct line *line, const struct content *content)
{
    line_add_text(line, content->prefix);
    for (unsigned i = 0; i < content->segments.count; i++)
        line_add_segments(line, content->segments.bytes[i]);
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

/* Each digit holds two upright strokes. The bar takes the digits that its labels leave. */
static void draw_bar(struct line *line, const struct content *content, unsigned width)
{
    line_add_text(line, content->prefix);
    size_t labels = line->length;
    line_clear(line);
    line_add_segments(line, 0);
    line_add_text(line, content->suffix);
    labels += line->length - 1;

    size_t strokes = 2 * (labels < width ? width - labels : 1);
    size_t lit = lit_strokes(content->percent, strokes);
    size_t first = content->align == ALIGN_RIGHT    ? strokes - lit
                   : content->align == ALIGN_CENTER ? (strokes - lit) / 2
                                                    : 0;
    line_clear(line);
    line_add_text(line, content->prefix);
    for (size_t i = 0; i < strokes; i += 2) {
        bool left = i >= first && i < first + lit, right = i + 1 >= first && i + 1 < first + lit;
        line_add_segments(line, (left ? SEG_E | SEG_F : 0) | (right ? SEG_B | SEG_C : 0));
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
        draw_dashes(line, layout->digit_count);
    else if (!draw_time(line, content, text, layout) && (strchr(text, ':') || strstr(format, "%M")))
        draw_text(line, content, text, layout->digit_count);
    return tick;
}

/* A clock loses its seconds if it then stands. */
static int64_t draw_clock(struct line *line, const struct content *content,
                          const struct panel_layout *layout, struct instant now)
{
    if (content->span == SPAN_FIXED)
        now.wall = content->time.wall;
    int64_t tick = draw_clock_as(line, content, content->text, layout, now);
    char *shorter =
        line->length > layout->digit_count ? clock_format_without_seconds(content->text) : NULL;
    if (shorter) {
        tick = draw_clock_as(line, content, shorter, layout, now);
        if (line->length > layout->digit_count)
            tick = draw_clock_as(line, content, content->text, layout, now);
        free(shorter);
    }
    line->shape = LINE_TIME;
    for (size_t i = 0; content->blink_colon && i < line->length && i < LINE_MAX_CELLS; i++)
        line->cells[i].blinks = line->cells[i].colon;
    if (content->pm_dot && line->length && line->length <= LINE_MAX_CELLS && clock_is_pm(now))
        line->cells[line->length - 1].segments |= SEG_DOT;
    return content->span == SPAN_FIXED ? NEVER : tick;
}

static int64_t draw_countdown(struct line *line, const struct content *content,
                              const struct panel_layout *layout, int64_t since, struct instant now)
{
    int64_t seconds = countdown_seconds(content, since, now);
    char text[CLOCK_TEXT_SIZE];
    bool stands = false;
    for (unsigned form = 0; !stands && span_text(seconds, form, text); form++)
        stands = draw_time(line, content, text, layout);
    if (!stands) {
        span_text(seconds, 0, text);
        draw_time(line, content, text, layout);
    }
    line->shape = LINE_TIME;
    return countdown_next_tick(content, since, now);
}

int64_t draw_content(struct line *line, const struct content *content,
                     const struct panel_layout *layout, int64_t since, struct instant now)
{
    unsigned width = layout->digit_count;
    line_clear(line);
    switch (content->kind) {
    case CONTENT_NONE:
        break;
    case CONTENT_TEXT:
    case CONTENT_NUMBER:
        draw_reading(line, content, layout);
        break;
    case CONTENT_MISSING:
        draw_dashes(line, width);
        break;
    case CONTENT_SEGMENTS:
        draw_segments(line, content);
        break;
    case CONTENT_BAR:
        draw_bar(line, content, width);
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
    const struct panel_layout bare = {.digits = dotless, .digit_count = layout->digit_count};
    return draw_content(line, content, &bare, since, now);
}

void draw_only_wired(const struct panel_layout *layout, struct view *view)
{
    for (unsigned i = 0; i < layout->digit_count; i++) {
        const struct digit_layout *holder =
            view->is_lamp_test ? &layout->digits[i] : dot_holder(layout, i);
        enum digit_dot dot = holder ? holder->dot : DOT_ABSENT;
        if ((dot == DOT_IS_COLON || dot == DOT_WITH_COLON) && view->segments[i] & SEG_DOT)
            view->colons |= colon_on_dot_of(layout, holder);
        if (dot == DOT_IS_COLON || dot == DOT_ABSENT)
            view->segments[i] &= ~SEG_DOT;
    }
}

void draw_dashes_over(const struct panel_layout *layout, struct view *view)
{
    uint8_t lit = 0;
    for (unsigned i = 0; i < layout->digit_count; i++)
        lit |= view->segments[i];
    if (!lit || view->is_lamp_test)
        return;
    for (unsigned i = 0; i < layout->digit_count; i++)
        view->segments[i] = SEG_G;
    view->colons = view->blinking_marks = 0;
}
