/* The build makes this table from a font of the system: see embed-font.sh. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <uchar.h>

#define GLYPH_COLUMNS 5

/* Bit 0 of a column is at the top. The lit ones are from `first` to before `end`. */
struct matrix_glyph {
    char16_t character;
    uint8_t first, end, columns[GLYPH_COLUMNS];
};

/* Sorted by character. None is blank. */
extern const struct matrix_glyph matrix_font[];
extern const size_t matrix_font_count;
