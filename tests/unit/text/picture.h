/* Segments written as a person would read them, such as "_21.5", from a table of the tests' own. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/*
 * `_` is a dark digit, `*` a degree sign, `#` the placeholder and `?` anything unforeseen. Bit n of
 * `colons` puts a colon after digit n. The result lasts until the next call.
 */
const char *picture_of(const uint8_t *segments, size_t count, uint64_t colons);

/* A seeded generator that gives the same on every machine. */
uint32_t random_below(uint64_t *seed, uint32_t limit);
