#include "digits.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/ascii_digits.h"
#include "base/memory.h"
#include "protocol/limits.h"

/* Each letter is a lamp: a segment, p the dot, and o the colon. A row is half a line. */
static const char lamps[] = "abcdefgpo";
/* clang-format off */
static const char *const large_shape[] = {
    "         ",
    " aaaa    ",
    "f    b   ",
    "f    b   ",
    "f    b o ",
    "f    b   ",
    " gggg    ",
    "e    c   ",
    "e    c o ",
    "e    c   ",
    "e    c   ",
    " dddd  p ",
    "         ",
    "         ",
};
/* clang-format on */

#define LARGE_WIDTH 9
#define LARGE_MARGIN 2
/* The large digits, and the least that goes round them. */
#define LARGE_SCREEN_ROWS 12

/* Values from the 256-colour palette. */
enum shade {
    SHADE_BACKGROUND = 16,
    SHADE_UNLIT = 234,
    SHADE_LIT = 196,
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

static enum shade shade_of(unsigned lit, unsigned wired, char lamp)
{
    const char *found = strchr(lamps, lamp);
    unsigned bit = found ? 1U << (found - lamps) : 0;
    return lit & bit ? SHADE_LIT : wired & bit ? SHADE_UNLIT : SHADE_BACKGROUND;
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

static void draw_large(FILE *stream, const uint16_t *lit, const uint16_t *wired, size_t count,
                       bool colour)
{
    for (size_t row = 0; row < ARRAY_LENGTH(large_shape); row += 2) {
        for (int x = 0; x < LARGE_MARGIN; x++)
            draw_cell(stream, SHADE_BACKGROUND, SHADE_BACKGROUND, colour);
        for (size_t i = 0; i < count; i++)
            for (int x = 0; x < LARGE_WIDTH; x++)
                draw_cell(stream, shade_of(lit[i], wired[i], large_shape[row][x]),
                          shade_of(lit[i], wired[i], large_shape[row + 1][x]), colour);
        fputs(colour ? "\033[m\n" : "\n", stream);
    }
}

static void draw_small(FILE *stream, const uint16_t *lit, size_t count, bool colour)
{
    for (unsigned row = 0; row < ASCII_DIGIT_ROWS; row++) {
        char *text = ascii_digits_row(lit, count, row, ':');
        fprintf(stream, colour ? "\033[1;31m%s\033[m\n" : "%s\n", text);
        free(text);
    }
}

void digits_draw(FILE *stream, json_t *frame, json_t *wired_colons, const struct style *style,
                 bool is_dark_phase)
{
    uint16_t lit[MAX_PANEL_DIGITS], wired[MAX_PANEL_DIGITS];
    json_t *segments = json_object_get(frame, "segments");
    size_t count = MIN(json_array_size(segments), MAX_PANEL_DIGITS);
    for (size_t i = 0; i < count; i++) {
        bool is_dark = is_dark_phase && has_number(json_object_get(frame, "flash"), i);
        lit[i] = is_dark ? 0 : json_integer_value(json_array_get(segments, i)) & 0xFF;
        lit[i] |= has_number(json_object_get(frame, "colons"), i + 1) ? LAMP_COLON : 0;
        wired[i] = has_number(wired_colons, i + 1) ? 0xFF | LAMP_COLON : 0xFF;
    }
    if (count && style->blocks && style->rows >= LARGE_SCREEN_ROWS &&
        LARGE_MARGIN + (int)count * LARGE_WIDTH <= style->columns) {
        draw_large(stream, lit, wired, count, style->colour);
        return;
    }
    size_t per_row = MAX(1, style->columns / ASCII_DIGIT_WIDTH);
    for (size_t first = 0; first < count; first += per_row)
        draw_small(stream, lit + first, MIN(count - first, per_row), style->colour);
}
