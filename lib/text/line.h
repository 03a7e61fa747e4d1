/* Text laid out as a row of digits, of which a panel shows a window. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Room for the longest text, prefix and suffix, however they fold. Cells beyond it are dark. */
#define LINE_MAX_CELLS 4096
#define KEEP_DECIMALS (-1)

struct cell {
    uint8_t segments;
    bool colon;  /* after it */
    bool blinks; /* its colon does */
    bool is_figure;
    char character; /* that it shows, or 0 for raw segments */
};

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
    size_t length;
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

void line_clear(struct line *line);
/* NULL adds nothing. */
void line_add_text(struct line *line, const char *text);
void line_add_segments(struct line *line, uint8_t segments);
/* Replaces the line with a text, fitting a number to `width` digits if it can. */
void line_lay_out(struct line *line, const char *text, const struct line_style *style,
                  size_t width);

/* Whether a cell has a dot or colon without which its figures would read as another value. */
bool line_mark_matters(const struct line *line, size_t index);
/* Gives each such mark a digit of its own, for a panel that cannot light it: 21.5 becomes 21_5. */
void line_spell_out_marks(struct line *line);

/* Where a line that fits starts. Bit n of `colons` is set if one is wired after digit n. */
size_t line_indent(const struct line *line, enum line_align align, size_t width, uint64_t colons);
/* Dark outside the line. */
struct cell line_cell(const struct line *line, size_t index);

bool text_is_number(const char *text);
