/* Reads lit segments as a person would. It shares no table or code with the font. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Returns NULL if the digits show no figure at all, or show the decimal number that `sent` starts
 * with, to within half their last place. Else it says what they read as, until the next call. Bit n
 * of `colons` is a colon after digit n.
 */
const char *misreading(const uint8_t *segments, size_t count, uint64_t colons, const char *sent);
/* Whether any digit shows a shape that is no figure, sign or point. */
bool shows_a_letter(const uint8_t *segments, size_t count);
