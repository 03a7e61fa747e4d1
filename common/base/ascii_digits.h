/* Digits, characters and matrices in rows of ASCII. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* In a digit's or a character's lamps, this bit is above those of its segments and its dot. */
#define LAMP_COLON 0x8000

/* How one unit is drawn: a digit, a character, or one column of a matrix. */
struct ascii_shape {
    unsigned width, height;
    const char *const *picture; /* the lamp in each place: a is bit 0, and so on to p */
    const char *const *beneath; /* the lamp that shows where that one is dark; or NULL */
    const char *ink;            /* each lamp's mark, but for the colon's */
};

extern const struct ascii_shape ascii_seven, ascii_fourteen, ascii_column;

/* The bit that a letter in a picture stands for, or 0. */
static inline unsigned lamp_bit(char letter)
{
    return letter >= 'a' && letter <= 'p' ? 1U << (letter - 'a') : 0;
}

/* One row, with no spaces at its end. `colon` is the mark for LAMP_COLON. The caller frees it. */
char *ascii_digits_row(const struct ascii_shape *shape, const uint16_t *lamps, size_t count,
                       unsigned row, char colon);
