#include "text/face.h"

#include <stddef.h>

bool face_has(const struct face *face, int32_t character)
{
    uint16_t slots[MAX_CELL_SLOTS];
    return character <= UINT16_MAX && face->glyph((char16_t)character, slots) > 0;
}

const struct lookalike *face_lookalike(const struct face *face, char16_t character)
{
    for (const struct lookalike *at = face->lookalikes; at->character; at++)
        if (at->character == character)
            return at;
    return NULL;
}

static unsigned draw_cell(const struct face *face, struct cell cell, uint16_t slots[MAX_CELL_SLOTS])
{
    slots[0] = cell.lights;
    unsigned count = cell.character ? face->glyph(cell.character, slots) : 1;
    if (!cell.dot && !cell.colon)
        return count;
    if (face->dot) {
        slots[0] |= face->dot;
        return count;
    }
    if (cell.character || cell.lights)
        slots[count++] = 0;
    else
        count = 0;
    return count + face->glyph(cell.colon ? ':' : cell.is_comma ? ',' : '.', slots + count);
}

unsigned face_measure(const struct face *face, struct cell cell)
{
    uint16_t slots[MAX_CELL_SLOTS];
    return draw_cell(face, cell, slots);
}

uint16_t face_draw(const struct face *face, struct cell cell)
{
    uint16_t slots[MAX_CELL_SLOTS];
    unsigned count = draw_cell(face, cell, slots);
    unsigned spacing = cell.width > count ? cell.width - count : 0;
    return cell.part < spacing ? 0 : slots[cell.part - spacing];
}
