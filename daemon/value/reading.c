#include "value/reading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "protocol/limits.h"
#include "text/fold.h"

/* From here on, two different whole numbers may be one double. */
#define FIRST_INEXACT 9007199254740992.0

bool text_is_word(const char *text, const char *word)
{
    text += strspn(text, " ");
    size_t length = strlen(word);
    return strncasecmp(text, word, length) == 0 && !text[length + strspn(text + length, " ")];
}

static bool is_any_word(const char *text, const char *const *words)
{
    while (*words && !text_is_word(text, *words))
        words++;
    return *words;
}

/* "none" in another case is a word that people mean to show. */
bool text_means_missing(const char *text)
{
    static const char *const words[] = {"unavailable", "unknown", "null", "nan",
                                        "-nan",        "undef",   NULL};
    return is_any_word(text, words) || (text_is_word(text, "None") && strstr(text, "None"));
}

bool text_is_not_finite(const char *text)
{
    /* "ovf" is Arduino's, and "1.#INF00" and "-1.#IND" are from older Microsoft libraries. */
    static const char *const words[] = {"nan", "nanq", "nans", "inf", "infinity", "ovf", NULL};
    static const char *const starts[] = {"nan(", "1.#INF", "1.#IND", "1.#QNAN", "1.#SNAN"};
    text += strspn(text, " ");
    text += *text == '-' || *text == '+';
    for (size_t i = 0; i < ARRAY_LENGTH(starts); i++)
        if (strncasecmp(text, starts[i], strlen(starts[i])) == 0)
            return true;
    return is_any_word(text, words);
}

bool reading_is_missing(const char *reading)
{
    if (!reading[strspn(reading, "0123456789-.")]) /* as most are */
        return false;
    return text_means_missing(reading) || text_is_not_finite(reading) ||
           text_is_word(reading, "undefined");
}

bool parse_decimal(const char *text, double *number)
{
    text += strspn(text, " ");
    char *end;
    *number = strtod(text, &end);
    return end > text && end == text + strspn(text, "0123456789+-.eE") && !end[strspn(end, " ")] &&
           isfinite(*number);
}

bool parse_quantity(const char *text, struct quantity *quantity)
{
    *quantity = (struct quantity){0};
    if (parse_decimal(text, &quantity->amount))
        return true;
    char folded[NUMBER_MAX_LENGTH + 1], figures[NUMBER_FORMAT_SIZE];
    struct number number;
    if (!fold_all(&seven_face, text, folded, sizeof folded) || !number_parse(folded, &number))
        return false;
    number_format(&number, number.fraction, figures);
    memcpy(quantity->unit, number.unit, strlen(number.unit) + 1);
    return parse_decimal(figures, &quantity->amount);
}

bool same_number(const char *a, const char *b)
{
    double first, second;
    return parse_decimal(a, &first) && parse_decimal(b, &second) && first == second &&
           fabs(first) < FIRST_INEXACT;
}

bool text_means(const char *text, bool truth)
{
    return text_is_word(text, truth ? "on" : "off") ||
           text_is_word(text, truth ? "true" : "false") ||
           text_is_word(text, truth ? "yes" : "no") || same_number(text, truth ? "1" : "0");
}

int check_text_length(const char *text, const char *name, struct cause *cause)
{
    size_t characters = utf8_length(text);
    if (characters > MAX_TEXT_LENGTH)
        return refuse(cause, "%s is %zu characters long; the limit is %d characters", name,
                      characters, MAX_TEXT_LENGTH);
    return 0;
}

/* Fifteen digits is all that a double holds, so 0.1 + 0.2 reads 0.3. */
char *scalar_text(const json_t *value)
{
    if (json_is_string(value))
        return xstrdup(json_string_value(value));
    if (json_is_real(value))
        return xasprintf("%.15g", json_real_value(value) == 0 ? 0 : json_real_value(value));
    if (json_is_array(value) || json_is_object(value))
        return NULL;
    return allocated(json_dumps(value, JSON_ENCODE_ANY));
}
