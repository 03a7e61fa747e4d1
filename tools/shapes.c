#include "shapes.h"

#include "base/memory.h"

/* clang-format off */
static const struct large_shape digit = {
    .picture = (const char *const[]){
        "         ",
        " aaaa    ",
        "f    b   ",
        "f    b   ",
        "f    b p ",
        "f    b   ",
        " gggg    ",
        "e    c   ",
        "e    c p ",
        "e    c   ",
        "e    c   ",
        " dddd  h ",
        "         ",
        "         ",
        NULL,
    },
    .left_margin = 2,
    .screen_rows = 12,
};

static const struct large_shape character = {
    .picture = (const char *const[]){
        "            ",
        " aaaaaaa    ",
        "fi  j  kb   ",
        "fi  j  kb   ",
        "f i j k b   ",
        "f i j k b p ",
        "f  ijk  b   ",
        " ggg+hhh    ",
        "e  lmn  c   ",
        "e l m n c p ",
        "e l m n c   ",
        "el  m  nc   ",
        "el  m  nc   ",
        " ddddddd  o ",
        "            ",
        "            ",
        NULL,
    },
    .joint = 0x3FC0,
    .left_margin = 2,
    .screen_rows = 13,
};

static const struct large_shape doubled_column = {
    .picture = (const char *const[]){
        "  ", "aa", "aa", "bb", "bb", "cc", "cc", "dd", "dd",
        "ee", "ee", "ff", "ff", "gg", "gg", "hh", "hh", "  ", NULL,
    },
    .left_margin = 1,
    .right_margin = 1,
    .screen_rows = 14,
};

/* It is smaller than the ASCII, so it is the better choice on any screen. */
static const struct large_shape column = {
    .picture = (const char *const[]){" ", "a", "b", "c", "d", "e", "f", "g", "h", " ", NULL},
    .left_margin = 1,
    .right_margin = 1,
    .wraps = true,
};
/* clang-format on */

static const struct face_shapes faces[] = {
    {"segments", 0xFF, 1, {&digit}, &ascii_seven},
    {"cells", 0x7FFF, 1, {&character}, &ascii_fourteen},
    {"columns", 0xFF, MODULE_COLUMNS, {&doubled_column, &column}, &ascii_column},
};

const struct face_shapes *shapes_for(json_t *frame)
{
    for (size_t i = 0; i < ARRAY_LENGTH(faces); i++)
        if (json_object_get(frame, faces[i].field))
            return &faces[i];
    return &faces[0];
}
