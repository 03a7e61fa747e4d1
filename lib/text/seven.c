#include "text/face.h"

/*
 *   aaa
 *  f   b
 *   ggg
 *  e   c
 *   ddd  dp
 */
enum {
    A = 0x01,
    B = 0x02,
    C = 0x04,
    D = 0x08,
    E = 0x10,
    F = 0x20,
    G = 0x40,
    DOT = 0x80,
};

/* A point and a colon have these shapes only where they must take a digit of their own. */
static const uint8_t ascii['~' - ' ' + 1] = {
    0x00, 0x02, 0x22, 0x7E, 0x6D, 0x24, 0x7B, 0x20, /* space ! " # $ % & ' */
    0x39, 0x0F, 0x63, 0x70, 0x08, 0x40, 0x08, 0x52, /* ( ) * + , - . / */
    0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, /* 0 1 2 3 4 5 6 7 */
    0x7F, 0x6F, 0x09, 0x0C, 0x61, 0x48, 0x43, 0x53, /* 8 9 : ; < = > ? */
    0x5F, 0x77, 0x7C, 0x39, 0x5E, 0x79, 0x71, 0x3D, /* @ A B C D E F G */
    0x76, 0x30, 0x1E, 0x75, 0x38, 0x55, 0x37, 0x3F, /* H I J K L M N O */
    0x73, 0x67, 0x50, 0x6D, 0x78, 0x3E, 0x3E, 0x6A, /* P Q R S T U V W */
    0x76, 0x6E, 0x5B, 0x39, 0x64, 0x0F, 0x23, 0x08, /* X Y Z [ \ ] ^ _ */
    0x02, 0x5F, 0x7C, 0x58, 0x5E, 0x7B, 0x71, 0x6F, /* ` a b c d e f g */
    0x74, 0x10, 0x0E, 0x75, 0x30, 0x55, 0x54, 0x5C, /* h i j k l m n o */
    0x73, 0x67, 0x50, 0x6D, 0x78, 0x1C, 0x1C, 0x6A, /* p q r s t u v w */
    0x76, 0x6E, 0x5B, 0x46, 0x30, 0x70, 0x01,       /* x y z { | } ~ */
};

/*
 * I, l and | are a 1 on the other side of the digit. b and q are how some displays draw 6 and 9. $
 * becomes what every other currency sign is.
 */
static const struct lookalike lookalikes[] = {
    {'O', 'o', false}, {'I', 'i', false}, {'|', 'i', false},
    {'l', 'L', false}, {'g', 'G', false}, {'$', PLACEHOLDER, false},
    {'Z', 0, false},   {'z', 0, false},   {'S', 0, false},
    {'s', 0, false},   {'B', 0, false},   {'b', 0, false},
    {'Q', 0, false},   {'q', 0, false},   {0},
};

static unsigned glyph(char16_t character, uint16_t *slots)
{
    if (character >= ' ' && character <= '~')
        *slots = ascii[character - ' '];
    else if (character == DEGREE)
        *slots = A | B | F | G;
    else if (character == PLACEHOLDER)
        *slots = A | D | G;
    else
        return 0;
    return 1;
}

static uint64_t turn(uint64_t lights)
{
    return (lights & (A | B | C)) << 3 | (lights & (D | E | F)) >> 3 | (lights & G);
}

const struct face seven_face = {
    .name = "seven",
    .digits_name = "digits",
    .raw_name = "segments",
    .slots = 1,
    .slot_lights = 8,
    .dot = DOT,
    .segment_names = (const char *const[]){"a", "b", "c", "d", "e", "f", "g", "dp"},
    .dash = G,
    .stroke_count = 2,
    .strokes = {E | F, B | C},
    .lookalikes = lookalikes,
    .glyph = glyph,
    .turn = turn,
};
