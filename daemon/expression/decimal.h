/* Computed numbers as text, without the noise of binary fractions: 0.1 + 0.2 is 0.3. */
#pragma once

#define RESULT_PLACES 9

/* Returned by value, so that `.text` lasts until the end of the statement that uses it. */
struct decimal {
    char text[64];
};

/* Keeps only the digits that the larger term vouches for, so that 32 °F is 0 °C and not 4e-15. */
struct decimal decimal_of_sum(double a, double b);
/* An expression's terms are not known, so its result has at most RESULT_PLACES decimals. */
struct decimal decimal_of_result(double number);
