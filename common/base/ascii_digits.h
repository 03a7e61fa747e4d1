/* Seven-segment digits in three rows of ASCII. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define ASCII_DIGIT_ROWS 3
#define ASCII_DIGIT_WIDTH 4
/* In a digit's lamps, this bit follows those of segments a to g and the dot. */
#define LAMP_COLON 0x100

/* One row, with no spaces at its end. `colon` is the mark for LAMP_COLON. The caller frees it. */
char *ascii_digits_row(const uint16_t *lamps, size_t count, unsigned row, char colon);
