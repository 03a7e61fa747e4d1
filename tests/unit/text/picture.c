#include "picture.h"

#include <string.h>

#define MAX_DIGITS 64

static char character_of(uint8_t segments)
{
    static const char characters[] = "0123456789_-*#ACEFHLPUbdhnortu";
    static const uint8_t glyphs[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F,
                                     0x00, 0x40, 0x63, 0x49, 0x77, 0x39, 0x79, 0x71, 0x76, 0x38,
                                     0x73, 0x3E, 0x7C, 0x5E, 0x74, 0x54, 0x5C, 0x50, 0x78, 0x1C};
    const uint8_t *found = memchr(glyphs, segments & 0x7F, sizeof glyphs);
    return found ? characters[found - glyphs] : '?';
}

const char *picture_of(const uint8_t *segments, size_t count, uint64_t colons)
{
    static char picture[3 * MAX_DIGITS + 1];
    assert_in_range(count, 0, MAX_DIGITS);
    char *at = picture;
    for (size_t i = 0; i < count; i++) {
        *at++ = character_of(segments[i]);
        if (segments[i] & 0x80)
            *at++ = '.';
        if (colons >> i & 1)
            *at++ = ':';
    }
    *at = '\0';
    return picture;
}

uint32_t random_below(uint64_t *seed, uint32_t limit)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(*seed >> 33) % limit;
}
