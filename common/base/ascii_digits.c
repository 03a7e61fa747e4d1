#include "base/ascii_digits.h"

#include "base/memory.h"

/* clang-format off */
const struct ascii_shape ascii_seven = {
    .width = 4,
    .height = 3,
    .picture = (const char *const[]){
        " a  ",
        "fgbp",
        "edch",
    },
    .ink = "_||_||_.",
};

/* The bars are underscores, which share rows with the other strokes and so leave no gaps. */
const struct ascii_shape ascii_fourteen = {
    .width = 9,
    .height = 5,
    .picture = (const char *const[]){
        " aaaaa   ",
        "fi j kb  ",
        "fgijkhbp ",
        "e lmn c  ",
        "eldmdnco ",
    },
    .beneath = (const char *const[]){
        "         ",
        "         ",
        "  ggh    ",
        "         ",
        " d d d   ",
    },
    .ink = "_||_||__\\|//|\\.",
};

const struct ascii_shape ascii_column = {
    .width = 1,
    .height = 8,
    .picture = (const char *const[]){"a", "b", "c", "d", "e", "f", "g", "h"},
    .ink = "########",
};
/* clang-format on */

static char mark_at(const struct ascii_shape *shape, unsigned lamps, unsigned row, size_t x,
                    char colon)
{
    char letter = shape->picture[row][x];
    if (!(lamps & lamp_bit(letter)) && shape->beneath)
        letter = shape->beneath[row][x];
    if (!(lamps & lamp_bit(letter)))
        return ' ';
    if (lamp_bit(letter) == LAMP_COLON)
        return colon;
    return shape->ink[letter - 'a'];
}

char *ascii_digits_row(const struct ascii_shape *shape, const uint16_t *lamps, size_t count,
                       unsigned row, char colon)
{
    char *text = xcalloc(count * shape->width + 1, 1), *end = text;
    for (size_t i = 0; i < count * shape->width; i++) {
        text[i] = mark_at(shape, lamps[i / shape->width], row, i % shape->width, colon);
        if (text[i] != ' ')
            end = text + i + 1;
    }
    *end = '\0';
    return text;
}
