/*
 * A face is a way to draw. Text is laid out as characters, and a face turns those into lights last.
 *
 * A digit is what a panel is built from: seven segments, fourteen, or a module of 8 by 8 dots. It
 * is a row of slots, and text stands and moves by the slot. A module has eight, which are its
 * columns.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <uchar.h>

#define MAX_DIGIT_SLOTS 8
/* The widest character, and a mark after it. */
#define MAX_CELL_SLOTS 10

/* Every face draws printable ASCII and these two. The placeholder is no letter and no figure. */
#define DEGREE u'°'
#define PLACEHOLDER u'\uFFFD'

/* One character, or one slot of raw lights, with the mark that follows it. */
struct cell {
    char16_t character; /* 0 for raw lights */
    uint16_t lights;    /* raw, and without the dot */
    bool is_figure : 1;
    bool dot : 1, is_comma : 1; /* a comma is a dot, which a face may give a tail */
    bool colon : 1, blinks : 1; /* the colon may blink */
    uint8_t width;              /* in slots, with the spacing before it */
    uint8_t part;               /* in a window, which of those slots this is */
};

/* A character that could be read as a figure. `form` means the same and cannot; it may be 0. */
struct lookalike {
    char16_t character, form;
    bool may_lead; /* as a leading zero it would change no number, so CO2 stays as it is */
};

struct face {
    const char *name;
    const char *digits_name;
    const char *raw_name; /* of a list of its slots' lights */
    unsigned slots;       /* in a digit */
    unsigned slot_lights;
    unsigned spacing; /* dark slots between two characters */
    /* The last light of a digit. With none, marks are drawn as characters, and can stand anywhere.
     */
    uint16_t dot;
    const char *const *segment_names; /* of each light; NULL for a matrix */
    uint64_t dash;                    /* a whole digit: its first slot is in the lowest bits */
    unsigned stroke_count;            /* the steps of a bar in one slot, from the left */
    uint16_t strokes[3];
    const struct lookalike *lookalikes; /* the last is all zeros */

    /* Returns how many slots it filled: none if it has no such character. */
    unsigned (*glyph)(char16_t character, uint16_t *slots);
    /* A digit after half a turn, without its dot. */
    uint64_t (*turn)(uint64_t lights);
};

extern const struct face seven_face, fourteen_face, matrix_face;

bool face_has(const struct face *face, int32_t character);
/* Returns NULL unless the character is no figure but could be read as one, as S could as 5. */
const struct lookalike *face_lookalike(const struct face *face, char16_t character);
/* How many slots a cell's own lights take. */
unsigned face_measure(const struct face *face, struct cell cell);
/* The lights of one slot of a window. A colon lights the dot, if the face has one. */
uint16_t face_draw(const struct face *face, struct cell cell);

static inline uint16_t face_whole_slot(const struct face *face)
{
    return (uint16_t)((1U << face->slot_lights) - 1);
}

static inline uint64_t face_whole_digit(const struct face *face)
{
    return UINT64_MAX >> (64 - face->slots * face->slot_lights);
}

/* One slot of a digit's lights. */
static inline uint16_t face_slot_of(const struct face *face, uint64_t digit, unsigned slot)
{
    return digit >> slot * face->slot_lights & face_whole_slot(face);
}

static inline bool cell_is_dark(struct cell cell)
{
    return cell.character ? cell.character == ' ' : !cell.lights;
}
