#pragma once

#include <stdbool.h>
#include <stdint.h>

enum segment {
    SEG_A = 0x01,
    SEG_B = 0x02,
    SEG_C = 0x04,
    SEG_D = 0x08,
    SEG_E = 0x10,
    SEG_F = 0x20,
    SEG_G = 0x40,
    SEG_DOT = 0x80,
};

/* The font holds printable ASCII and these two, which borrow the codes of control characters. */
#define FONT_DEGREE '\1'
#define FONT_PLACEHOLDER '\2'

uint8_t font_glyph(char character);
/* Whether it is no figure but could be read as one, as S could be read as 5. */
bool font_looks_like_figure(char character);
/* For such a character, another that means the same and looks like no figure; else 0. */
char font_distinct_form(char character);
