/* Modules of 8 by 8 dots. A slot is a column, with bit 0 at the top. */
#include <stdlib.h>

#include "text/face.h"
#include "text/matrix_font.h"

#define FIGURE_COLUMNS 4
#define CHEQUER u'▒'

/* The font's own are three columns wide, and its point looks like a plus. */
static const struct matrix_glyph punctuation[] = {
    {' ', 0, 2, {0}},
    {',', 0, 1, {0xC0}},
    {'.', 0, 1, {0x40}},
    {':', 0, 1, {0x24}},
};

/* In this font, б and 6 are the same dots. The last three are the O of each script. */
static const struct lookalike lookalikes[] = {
    {'l', 'L', false}, {u'б', u'Б', false},  {'|', 0, false},      {u'З', 0, false},
    {u'δ', 0, false},  {u'θ', 0, false},     {u'Θ', 0, false},     {u'Ө', 0, false},
    {'O', 0, true},    {u'\u041E', 0, true}, {u'\u039F', 0, true}, {0},
};

static int compare(const void *character, const void *entry)
{
    return *(const char16_t *)character - ((const struct matrix_glyph *)entry)->character;
}

static const struct matrix_glyph *find_glyph(char16_t character)
{
    for (size_t i = 0; i < sizeof punctuation / sizeof punctuation[0]; i++)
        if (punctuation[i].character == character)
            return &punctuation[i];
    if (character == PLACEHOLDER)
        character = CHEQUER;
    return bsearch(&character, matrix_font, matrix_font_count, sizeof *matrix_font, compare);
}

/* A character takes only its lit columns. Figures all take as many, so that a clock stands still.
 */
static unsigned glyph(char16_t character, uint16_t *slots)
{
    const struct matrix_glyph *found = find_glyph(character);
    if (!found)
        return 0;
    bool is_figure = character >= '0' && character <= '9';
    unsigned first = is_figure ? 0 : found->first, end = is_figure ? FIGURE_COLUMNS : found->end;
    for (unsigned x = first; x < end; x++)
        slots[x - first] = found->columns[x];
    return end - first;
}

static uint64_t turn(uint64_t lights)
{
    uint64_t turned = 0;
    for (unsigned dot = 0; dot < 64; dot++)
        turned = turned << 1 | (lights >> dot & 1);
    return turned;
}

const struct face matrix_face = {
    .name = "matrix",
    .digits_name = "modules",
    .raw_name = "columns",
    .slots = 8,
    .slot_lights = 8,
    .spacing = 1,
    .dash = UINT64_C(0x0000101010100000),
    .stroke_count = 1,
    .strokes = {0x3C}, /* half the rows, so that a full bar takes half the current */
    .lookalikes = lookalikes,
    .glyph = glyph,
    .turn = turn,
};
