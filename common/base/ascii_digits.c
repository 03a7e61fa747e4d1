#include "base/ascii_digits.h"

#include "base/memory.h"

char *ascii_digits_row(const uint16_t *lamps, size_t count, unsigned row, char colon)
{
    /* The lamp in each place: a segment, h the dot and i the colon. */
    static const char shape[ASCII_DIGIT_ROWS][ASCII_DIGIT_WIDTH + 1] = {" a  ", "fgbi", "edch"};
    const char ink[] = {'_', '|', '|', '_', '|', '|', '_', '.', colon};
    char *text = xcalloc(count * ASCII_DIGIT_WIDTH + 1, 1), *end = text;
    for (size_t i = 0; i < count * ASCII_DIGIT_WIDTH; i++) {
        int lamp = shape[row][i % ASCII_DIGIT_WIDTH] - 'a';
        text[i] = ' ';
        if (lamp >= 0 && lamps[i / ASCII_DIGIT_WIDTH] >> lamp & 1) {
            text[i] = ink[lamp];
            end = text + i + 1;
        }
    }
    *end = '\0';
    return text;
}
