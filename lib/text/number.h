/* Numbers as strings of decimal digits, so that rounding never meets binary fractions. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Longer text is not a number. */
#define NUMBER_MAX_LENGTH 256
#define NUMBER_MAX_UNIT 25 /* bytes of two short words and a slash */
#define NUMBER_FORMAT_SIZE (2 * NUMBER_MAX_LENGTH + 8)

struct number {
    char sign; /* '-', '+' or 0 */
    char digits[NUMBER_MAX_LENGTH + 1];
    size_t whole, fraction; /* how many of the digits are before and after the point */
    char unit[NUMBER_MAX_UNIT + 1];
    size_t spaces_before, spaces_before_unit, spaces_after;
};

/* Returns false unless all of a folded text is a number, perhaps with a short unit. */
bool number_parse(const char *folded, struct number *number);
/* Writes sign and digits, padded or rounded half away from zero to `decimals` places. */
void number_format(const struct number *number, size_t decimals, char out[NUMBER_FORMAT_SIZE]);
/* Turns 007 into 07. Returns false if there is no such zero. */
bool number_drop_leading_zero(struct number *number);
void number_drop_padding(struct number *number);

/* Whether its unit or a suffix, which may be NULL, makes it a time such as 12.50pm. */
bool number_is_time_of_day(const struct number *number, const char *suffix);
/* Returns how many places a `decimals` setting gives it; a negative one keeps those it has. */
size_t number_take_decimals(struct number *number, int decimals, const char *suffix);
