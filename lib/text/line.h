/* Text laid out as a row of characters, of which a panel shows a window. */
#pragma once

#include <stddef.h>

#include "text/face.h"

/* Room for the longest text, prefix and suffix, however they fold. Cells beyond it are dark. */
#define LINE_MAX_CELLS 4096
#define KEEP_DECIMALS (-1)

enum line_shape {
    LINE_WORDS,
    LINE_NUMBER,
    LINE_TIME, /* such as 9:05 */
};

enum line_align {
    ALIGN_AUTO,
    ALIGN_LEFT,
    ALIGN_CENTER,
    ALIGN_RIGHT,
};

struct line {
    const struct face *face;
    size_t length; /* in cells */
    size_t width;  /* in slots */
    enum line_shape shape;
    size_t spare_decimals; /* those of a fitted number, which rounding could still take */
    bool is_hexadecimal;   /* so b is meant as a digit */
    struct cell last;
    struct cell cells[LINE_MAX_CELLS];
};

struct line_style {
    const char *prefix, *suffix; /* or NULL */
    int decimals;                /* or KEEP_DECIMALS */
    bool literal;                /* a number is not rounded to fit */
    bool unpadded;               /* it loses its spaces and leading zeros even if they fit */
};

/* Makes it empty. */
void line_start(struct line *line, const struct face *face);
/* NULL adds nothing. */
void line_add_text(struct line *line, const char *text);
/* One slot of raw lights. */
void line_add_lights(struct line *line, uint16_t lights);
/* Adds an ASCII character in a cell of its own and in its own form, whatever stands beside it. */
void line_add_alone(struct line *line, char character);
/* Lights the dot of the last cell, if there is one. */
void line_end_with_dot(struct line *line);
/* Replaces the line with a text, fitting a number to `width` slots if it can. */
void line_lay_out(struct line *line, const struct face *face, const char *text,
                  const struct line_style *style, size_t width);

/* Whether a cell has a dot or colon without which its figures would read as another value. */
bool line_mark_matters(const struct line *line, size_t index);
/* Gives each such mark a digit of its own, for a panel that cannot light it: 21.5 becomes 21_5. */
void line_spell_out_marks(struct line *line);

/* The slot at which a line that fits starts. Bit n of `colons` is set if one is wired after digit
 * n. */
size_t line_indent(const struct line *line, enum line_align align, size_t width, uint64_t colons);
/* Puts what falls there into a window, which has a cell for each slot. It starts at slot `start`.
 */
void line_place(const struct line *line, ptrdiff_t start, struct cell *window, size_t width);
/* Dark outside the line. */
struct cell line_cell(const struct line *line, size_t index);

bool cell_is_letter(struct cell cell);
/* On any face: only a matrix can tell that the ³ of 5 м³ belongs to a unit. */
bool text_is_number(const char *text);
