#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint64_t fnv1a(uint64_t hash, uint64_t prime, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * prime;
    return hash;
}

static inline uint32_t fnv1a_32(const char *bytes, size_t length)
{
    return (uint32_t)fnv1a(0x811c9dc5, 0x01000193, bytes, length);
}
