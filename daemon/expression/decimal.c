#include "expression/decimal.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

/* A double holds nearly 16 digits, and a few operations can spoil the last two. */
#define TRUSTED_DIGITS 14
#define MOST_PLACES 40

static struct decimal write_trusted(double number, double largest_term, int most_places)
{
    struct decimal decimal;
    char *text = decimal.text;
    int places = largest_term > 0 ? TRUSTED_DIGITS - 1 - (int)floor(log10(largest_term)) : 0;
    if (places < -1) {
        snprintf(text, sizeof decimal.text, "%.*g", TRUSTED_DIGITS, number);
        return decimal;
    }
    snprintf(text, sizeof decimal.text, "%.*f", MAX(0, MIN(places, most_places)), number);
    char *end = text + strlen(text);
    if (strchr(text, '.')) {
        while (end[-1] == '0')
            end--;
        end[end[-1] == '.' ? -1 : 0] = '\0';
    }
    return strcmp(text, "-0") == 0 ? (struct decimal){"0"} : decimal;
}

struct decimal decimal_of_sum(double a, double b)
{
    return write_trusted(a + b, fmax(fabs(a), fabs(b)), MOST_PLACES);
}

struct decimal decimal_of_result(double number)
{
    return write_trusted(number, fabs(number), RESULT_PLACES);
}
