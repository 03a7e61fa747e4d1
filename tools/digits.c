#include "digits.h"

#include <string.h>

#include "base/memory.h"
#include "protocol/limits.h"

/* Above segments a to g and the dot. */
#define COLON 0x100

/* Each letter is a lamp: a segment, p the dot, and o the colon. A large row is half a line. */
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
static const char *const small_shape[] = {" a  ", "fgbo", "edcp"};
static const char *const small_ink[] =   {" _  ", "|_|:", "|_|."};
/* clang-format on */

#define LARGE_WIDTH 9
#define LARGE_MARGIN 2
#define SMALL_WIDTH 4
/* The large digits, and the least that goes round them. */
#define LARGE_SCREEN_ROWS 12

struct digit {
    unsigned wired, lit;
};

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

static struct digit read_digit(json_t *frame, json_t *wired_colons, size_t position,
                               bool is_dark_phase)
{
    json_t *segments = json_array_get(json_object_get(frame, "segments"), position);
    struct digit digit = {.wired = 0xFF, .lit = json_integer_value(segments) & 0xFF};
    if (is_dark_phase && has_number(json_object_get(frame, "flash"), position))
        digit.lit = 0;
    if (has_number(wired_colons, position + 1))
        digit.wired |= COLON;
    if (has_number(json_object_get(frame, "colons"), position + 1))
        digit.lit |= COLON;
    return digit;
}

static enum shade shade_of(struct digit digit, char lamp)
{
    const char *found = strchr(lamps, lamp);
    unsigned bit = found ? 1U << (found - lamps) : 0;
    return digit.lit & bit ? SHADE_LIT : digit.wired & bit ? SHADE_UNLIT : SHADE_BACKGROUND;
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

static void draw_large(FILE *stream, const struct digit *digits, size_t count, bool colour)
{
    for (size_t row = 0; row < ARRAY_LENGTH(large_shape); row += 2) {
        for (int x = 0; x < LARGE_MARGIN; x++)
            draw_cell(stream, SHADE_BACKGROUND, SHADE_BACKGROUND, colour);
        for (size_t i = 0; i < count; i++)
            for (int x = 0; x < LARGE_WIDTH; x++)
                draw_cell(stream, shade_of(digits[i], large_shape[row][x]),
                          shade_of(digits[i], large_shape[row + 1][x]), colour);
        fputs(colour ? "\033[m\n" : "\n", stream);
    }
}

static void draw_small(FILE *stream, const struct digit *digits, size_t count, bool colour)
{
    for (size_t row = 0; row < ARRAY_LENGTH(small_shape); row++) {
        fputs(colour ? "\033[1;31m" : "", stream);
        int gap = 0;
        for (size_t i = 0; i < count * SMALL_WIDTH; i++) {
            size_t x = i % SMALL_WIDTH;
            bool is_lit = shade_of(digits[i / SMALL_WIDTH], small_shape[row][x]) == SHADE_LIT;
            if (is_lit)
                fprintf(stream, "%*s%c", gap, "", small_ink[row][x]);
            gap = is_lit ? 0 : gap + 1;
        }
        fputs(colour ? "\033[m\n" : "\n", stream);
    }
}

void digits_draw(FILE *stream, json_t *frame, json_t *wired_colons, const struct style *style,
                 bool is_dark_phase)
{
    struct digit digits[MAX_PANEL_DIGITS];
    size_t count = json_array_size(json_object_get(frame, "segments"));
    count = count < MAX_PANEL_DIGITS ? count : MAX_PANEL_DIGITS;
    for (size_t i = 0; i < count; i++)
        digits[i] = read_digit(frame, wired_colons, i, is_dark_phase);
    if (count && style->blocks && style->rows >= LARGE_SCREEN_ROWS &&
        LARGE_MARGIN + (int)count * LARGE_WIDTH <= style->columns) {
        draw_large(stream, digits, count, style->colour);
        return;
    }
    size_t per_row = (size_t)later(1, style->columns / SMALL_WIDTH);
    for (size_t first = 0; first < count; first += per_row)
        draw_small(stream, digits + first, count - first < per_row ? count - first : per_row,
                   style->colour);
}
