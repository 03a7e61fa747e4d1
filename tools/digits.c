#include "digits.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "protocol/limits.h"
#include "shapes.h"

#define MAX_UNITS (MAX_PANEL_DIGITS * MODULE_COLUMNS)

/* Values from the 256-colour palette. */
enum shade {
    SHADE_BACKGROUND = 16,
    SHADE_UNLIT = 234,
    SHADE_LIT = 196,
};

/* The lamps of each digit, character or column. */
struct units {
    uint16_t lit[MAX_UNITS], wired[MAX_UNITS];
    size_t count;
};

static bool has_number(json_t *list, size_t number)
{
    json_t *item;
    size_t index;
    json_array_foreach(list, index, item)
        if (json_is_integer(item) && json_integer_value(item) == (json_int_t)number)
            return true;
    return false;
}

static enum shade shade_of(const struct large_shape *shape, unsigned lit, unsigned wired, char lamp)
{
    unsigned bits = lamp == '+' ? shape->joint : lamp_bit(lamp);
    return lit & bits ? SHADE_LIT : wired & bits ? SHADE_UNLIT : SHADE_BACKGROUND;
}

static void draw_cell(FILE *stream, enum shade upper, enum shade lower, bool colour)
{
    static const char *const blocks[2][2] = {{" ", "▄"}, {"▀", "█"}};
    if (!colour)
        fputs(blocks[upper == SHADE_LIT][lower == SHADE_LIT], stream);
    else if (upper == lower)
        fprintf(stream, "\033[48;5;%dm ", upper);
    else
        fprintf(stream, "\033[38;5;%d;48;5;%dm▄", lower, upper);
}

static void draw_margin(FILE *stream, int width, bool colour)
{
    for (int x = 0; x < width; x++)
        draw_cell(stream, SHADE_BACKGROUND, SHADE_BACKGROUND, colour);
}

static void draw_large(FILE *stream, const struct large_shape *shape, const uint16_t *lit,
                       const uint16_t *wired, size_t count, bool colour)
{
    for (const char *const *rows = shape->picture; *rows; rows += 2) {
        draw_margin(stream, shape->left_margin, colour);
        for (size_t i = 0; i < count; i++)
            for (int x = 0; rows[0][x]; x++)
                draw_cell(stream, shade_of(shape, lit[i], wired[i], rows[0][x]),
                          shade_of(shape, lit[i], wired[i], rows[1][x]), colour);
        draw_margin(stream, shape->right_margin, colour);
        fputs(colour ? "\033[m\n" : "\n", stream);
    }
}

static void draw_small(FILE *stream, const struct ascii_shape *shape, const uint16_t *lit,
                       size_t count, bool colour)
{
    for (unsigned row = 0; row < shape->height; row++) {
        char *text = ascii_digits_row(shape, lit, count, row, ':');
        fprintf(stream, colour ? "\033[1;31m%s\033[m\n" : "%s\n", text);
        free(text);
    }
}

static void read_units(struct units *units, const struct face_shapes *face, json_t *frame,
                       json_t *wired_colons, bool is_dark_phase)
{
    json_t *blinking = is_dark_phase ? json_object_get(frame, "blinking") : NULL;
    json_t *values = json_object_get(frame, face->field);
    units->count = MIN(json_array_size(values), (size_t)MAX_PANEL_DIGITS * face->units);
    for (size_t i = 0; i < units->count; i++) {
        size_t position = i / face->units;
        bool is_dark = is_dark_phase && has_number(json_object_get(frame, "flash"), position);
        units->lit[i] = is_dark ? 0 : json_integer_value(json_array_get(values, i)) & face->lamps;
        units->lit[i] &=
            ~json_integer_value(json_array_get(json_object_get(blinking, face->field), i));
        if (has_number(json_object_get(frame, "colons"), position + 1) &&
            !has_number(json_object_get(blinking, "colons"), position + 1))
            units->lit[i] |= LAMP_COLON;
        units->wired[i] = face->lamps | (has_number(wired_colons, position + 1) ? LAMP_COLON : 0);
    }
}

/* Whole positions, so that a matrix breaks between its modules. */
static size_t units_across(const struct face_shapes *face, int columns, size_t unit_width)
{
    return MAX(columns, 0) / (unit_width * face->units) * face->units;
}

static bool draw_large_if_it_fits(FILE *stream, const struct face_shapes *face,
                                  const struct large_shape *shape, const struct units *units,
                                  const struct style *style)
{
    int room = style->columns - shape->left_margin - shape->right_margin;
    size_t across = units_across(face, room, strlen(shape->picture[0]));
    if (!across || style->rows < shape->screen_rows || (across < units->count && !shape->wraps))
        return false;
    for (size_t first = 0; first < units->count; first += across)
        draw_large(stream, shape, units->lit + first, units->wired + first,
                   MIN(units->count - first, across), style->colour);
    return true;
}

void digits_draw(FILE *stream, json_t *frame, json_t *wired_colons, const struct style *style,
                 bool is_dark_phase)
{
    const struct face_shapes *face = shapes_for(frame);
    struct units units;
    read_units(&units, face, frame, wired_colons, is_dark_phase);
    for (size_t i = 0; style->blocks && i < ARRAY_LENGTH(face->large) && face->large[i]; i++)
        if (draw_large_if_it_fits(stream, face, face->large[i], &units, style))
            return;
    size_t across = MAX(face->units, units_across(face, style->columns, face->small->width));
    for (size_t first = 0; first < units.count; first += across) {
        /* Segments leave a gap above them, but a matrix fills its top row. */
        fputs(first && face->small == &ascii_column ? "\n" : "", stream);
        draw_small(stream, face->small, units.lit + first, MIN(units.count - first, across),
                   style->colour);
    }
}
