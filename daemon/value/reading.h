/* A reading is one value as text: a whole payload, or a field of one. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/cause.h"
#include "text/number.h"

/* Case and surrounding spaces do not count. */
bool text_is_word(const char *text, const char *word);
/* Whether it is a word for "no value" that nobody would send to be shown, such as "unavailable". */
bool text_means_missing(const char *text);
/* Whether it is how a program prints infinity or "not a number": "-inf", "nan(ind)", "1.#INF". */
bool text_is_not_finite(const char *text);
/* Either of those. A device's "INF" is infinity, while a person's may be a word to show. */
bool reading_is_missing(const char *reading);

/* Reads a plain decimal number, such as " -2.5" or "1e3", with nothing after it but spaces. */
bool parse_decimal(const char *text, double *number);

struct quantity {
    double amount;
    char unit[NUMBER_MAX_UNIT + 1];
};

/* Reads whatever a panel would show as a number, such as "21,5" or "230 V". */
bool parse_quantity(const char *text, struct quantity *quantity);
/* Whether both are plain decimal numbers with one value, as "0" and "0.00" are. */
bool same_number(const char *a, const char *b);
/* Whether it is on, true, yes or 1; or with `truth` false, their opposites. */
bool text_means(const char *text, bool truth);

/* Refuses a text that is too long to show. `name` is for the message. */
int check_text_length(const char *text, const char *name, struct cause *cause);
/* A JSON string, number, boolean or null as text, which the caller frees; else NULL. */
char *scalar_text(const json_t *value);
