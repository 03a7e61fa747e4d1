#include "reader.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define DOT 0x80
#define MINUS 0x40
#define LOW_BAR 0x08

/* People also accept a 1 at the left of its digit, a 6 or 9 with no tail, and a 7 with one. */
static char figure_of(uint8_t segments)
{
    static const uint8_t shapes[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D,
                                     0x07, 0x7F, 0x6F, 0x30, 0x7C, 0x67, 0x27};
    const uint8_t *found = memchr(shapes, segments & ~DOT, sizeof shapes);
    return found ? "01234567891697"[found - shapes] : '\0';
}

/* Figures, '-', '.' and ':' as they are lit, and a space for anything that ends a number. */
static void transcribe(const uint8_t *segments, size_t count, uint64_t colons, char *text)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t shape = segments[i] & ~DOT;
        char figure = figure_of(shape);
        /* No number has a minus inside it, so one starts there. */
        if (shape == MINUS)
            *text++ = ' ';
        *text++ = figure ? figure : shape == MINUS ? '-' : shape == LOW_BAR ? '.' : ' ';
        /* A dot on a letter is a full stop, as in "No.5". */
        if (segments[i] & DOT && (figure || shape == MINUS || shape == 0 || shape == 0x02))
            *text++ = '.';
        if (figure && colons >> i & 1)
            *text++ = ':';
    }
    *text = '\0';
}

static bool reads_as(const char *word, double sent)
{
    char *end;
    double value = strtod(word, &end);
    if (end == word || *end)
        return false;
    const char *point = strchr(word, '.');
    double last_place = pow(10, point ? -(double)strlen(point + 1) : 0);
    return fabs(value - sent) <= last_place * 0.5001;
}

const char *misreading(const uint8_t *segments, size_t count, uint64_t colons, const char *sent)
{
    static char why[512];
    char text[4 * 64 + 1];
    assert_in_range(count, 0, 64);
    transcribe(segments, count, colons, text);
    if (!strpbrk(text, "0123456789"))
        return NULL;
    snprintf(why, sizeof why, "%s reads as \"%s\"", picture_of(segments, count, colons), text);
    for (char *rest = text, *word; (word = strsep(&rest, " "));)
        if (reads_as(word, strtod(sent, NULL)))
            return NULL;
    return why;
}

bool shows_a_letter(const uint8_t *segments, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t shape = segments[i] & ~DOT;
        if (shape && shape != MINUS && shape != LOW_BAR && !figure_of(shape))
            return true;
    }
    return false;
}
