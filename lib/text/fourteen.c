#include "text/face.h"

/*
 *   aaaaa
 *  fh i jb
 *   g1 g2
 *  ek l mc
 *   ddddd  dp
 */
enum {
    A = 1 << 0,
    B = 1 << 1,
    C = 1 << 2,
    D = 1 << 3,
    E = 1 << 4,
    F = 1 << 5,
    G1 = 1 << 6,
    G2 = 1 << 7,
    H = 1 << 8,
    I = 1 << 9,
    J = 1 << 10,
    K = 1 << 11,
    L = 1 << 12,
    M = 1 << 13,
    DOT = 1 << 14,
    G = G1 | G2,
};

/*
 * The 0 is slashed, and B, S, Z, b, g and q have a diagonal or an upright, so that no letter has a
 * figure's shape. A point and a colon have these shapes only where they must take a digit.
 */
static const uint16_t ascii['~' + 1] = {
    ['!'] = I,
    ['"'] = F | I,
    ['#'] = B | C | D | G | I | L,
    ['$'] = A | C | D | F | G | I | L,
    ['%'] = C | F | J | K,
    ['&'] = A | D | E | G1 | H | J | M,
    ['\''] = J,
    ['('] = J | M,
    [')'] = H | K,
    ['*'] = G | H | I | J | K | L | M,
    ['+'] = G | I | L,
    [','] = D,
    ['-'] = G,
    ['.'] = D,
    ['/'] = J | K,
    ['0'] = A | B | C | D | E | F | J | K,
    ['1'] = B | C | J,
    ['2'] = A | B | D | E | G,
    ['3'] = A | B | C | D | G2,
    ['4'] = B | C | F | G,
    ['5'] = A | C | D | F | G,
    ['6'] = A | C | D | E | F | G,
    ['7'] = A | B | C,
    ['8'] = A | B | C | D | E | F | G,
    ['9'] = A | B | C | D | F | G,
    [':'] = A | D,
    [';'] = A | K,
    ['<'] = J | M,
    ['='] = D | G,
    ['>'] = H | K,
    ['?'] = A | B | G2 | L,
    ['@'] = A | B | D | E | F | G2 | I,
    ['A'] = A | B | C | E | F | G,
    ['B'] = A | B | C | D | G2 | I | L,
    ['C'] = A | D | E | F,
    ['D'] = A | B | C | D | I | L,
    ['E'] = A | D | E | F | G1,
    ['F'] = A | E | F | G1,
    ['G'] = A | C | D | E | F | G2,
    ['H'] = B | C | E | F | G,
    ['I'] = A | D | I | L,
    ['J'] = B | C | D | E,
    ['K'] = E | F | G1 | J | M,
    ['L'] = D | E | F,
    ['M'] = B | C | E | F | H | J,
    ['N'] = B | C | E | F | H | M,
    ['O'] = A | B | C | D | E | F,
    ['P'] = A | B | E | F | G,
    ['Q'] = A | B | C | D | E | F | M,
    ['R'] = A | B | E | F | G | M,
    ['S'] = A | C | D | G2 | H,
    ['T'] = A | I | L,
    ['U'] = B | C | D | E | F,
    ['V'] = E | F | J | K,
    ['W'] = B | C | E | F | K | M,
    ['X'] = H | J | K | M,
    ['Y'] = H | J | L,
    ['Z'] = A | D | J | K,
    ['['] = A | D | E | F,
    ['\\'] = H | M,
    [']'] = A | B | C | D,
    ['^'] = K | M,
    ['_'] = D,
    ['`'] = H,
    ['a'] = D | E | G1 | L,
    ['b'] = D | E | F | G1 | M,
    ['c'] = D | E | G,
    ['d'] = B | C | D | G2 | K,
    ['e'] = D | E | G1 | K,
    ['f'] = G | J | L,
    ['g'] = B | C | D | G2 | J,
    ['h'] = C | E | F | G,
    ['i'] = L,
    ['j'] = B | C | D,
    ['k'] = I | J | L | M,
    ['l'] = I | L,
    ['m'] = C | E | G | L,
    ['n'] = C | E | G,
    ['o'] = C | D | E | G,
    ['p'] = A | E | F | G1 | J,
    ['q'] = A | B | C | G2 | H,
    ['r'] = E | G1,
    ['s'] = D | G2 | M,
    ['t'] = D | E | F | G1,
    ['u'] = C | D | E,
    ['v'] = E | K,
    ['w'] = C | E | K | M,
    ['x'] = H | J | K | M,
    ['y'] = B | C | D | G2 | I,
    ['z'] = D | G1 | K,
    ['{'] = G1 | J | M,
    ['|'] = I | L,
    ['}'] = G2 | H | K,
    ['~'] = F | H | J,
};

/* An O is a 0 without its slash, as other displays draw one. */
static const struct lookalike lookalikes[] = {
    {'O', 0, true}, {'l', 'L', false}, {'|', 0, false}, {0}};

static unsigned glyph(char16_t character, uint16_t *slots)
{
    if (character >= ' ' && character <= '~')
        *slots = ascii[character];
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
    static const uint16_t opposites[] = {D, E, F, A, B, C, G2, G1, M, L, K, J, I, H};
    uint64_t turned = 0;
    for (unsigned segment = 0; segment < sizeof opposites / sizeof opposites[0]; segment++)
        turned |= lights >> segment & 1 ? opposites[segment] : 0;
    return turned;
}

const struct face fourteen_face = {
    .name = "fourteen",
    .digits_name = "digits",
    .raw_name = "cells",
    .slots = 1,
    .slot_lights = 15,
    .dot = DOT,
    .segment_names = (const char *const[]){"a", "b", "c", "d", "e", "f", "g1", "g2", "h", "i", "j",
                                           "k", "l", "m", "dp"},
    .dash = G,
    .stroke_count = 3,
    .strokes = {E | F, I | L, B | C},
    .lookalikes = lookalikes,
    .glyph = glyph,
    .turn = turn,
};
