#include "text/number.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
/* Beyond this, "1e+30" is easier to read than its zeros. */
#define MAX_EXPANDED_WHOLE 21
#define MAX_EXPONENT_DIGITS 3
#define MAX_UNIT_WORD 3

static size_t skip(const char **at, const char *accepted)
{
    size_t count = strspn(*at, accepted);
    *at += count;
    return count;
}

/* "1,234" may mean 1234 or 1.234, depending on the writer's country. */
static bool may_group_thousands(const struct number *number)
{
    return number->fraction == 3 && number->whole <= 3 && number->digits[0] != '0';
}

/* "1,016.76" and "1.016,76": with both marks, there is no doubt which is the point. */
static void take_thousands(const char **at, struct number *number)
{
    const char *end = *at;
    char mark = *end, point = mark == ',' ? '.' : ',';
    if ((mark != ',' && mark != '.') || !number->whole || number->whole > 3 ||
        number->digits[0] == '0')
        return;
    while (*end == mark && strspn(end + 1, DIGITS) == 3)
        end += 4;
    for (; *end == point && *at < end; *at += 4, number->whole += 3)
        memcpy(number->digits + number->whole, *at + 1, 3);
}

static bool parse_digits(const char **at, struct number *number)
{
    const char *whole = *at;
    number->whole = skip(at, DIGITS);
    memcpy(number->digits, whole, number->whole);
    take_thousands(at, number);
    number->fraction = 0;
    char point = **at;
    if (point != '.' && point != ',')
        return number->whole > 0;
    if (number->whole == 0)
        number->digits[number->whole++] = '0';
    const char *fraction = ++*at;
    number->fraction = skip(at, DIGITS);
    memcpy(number->digits + number->whole, fraction, number->fraction);
    return number->fraction > 0 && !(point == ',' && may_group_thousands(number));
}

static char digit_at(const struct number *number, long index)
{
    bool is_held = index >= 0 && (size_t)index < number->whole + number->fraction;
    return is_held ? number->digits[index] : '0';
}

/* Digits that fall off the far end are beyond what any panel can show. */
static bool move_point(struct number *number, long exponent)
{
    long point = (long)number->whole + exponent;
    long count = (long)(number->whole + number->fraction);
    long first = point > 0 ? 0 : point - 1;
    while (first < point - 1 && digit_at(number, first) == '0')
        first++;
    if (point - first > MAX_EXPANDED_WHOLE)
        return false;
    char moved[NUMBER_MAX_LENGTH];
    size_t length = 0;
    for (long i = first; (i < count || i < point) && length < sizeof moved; i++)
        moved[length++] = digit_at(number, i);
    memcpy(number->digits, moved, length);
    number->whole = point - first;
    number->fraction = length - number->whole;
    return true;
}

/* Programs print "1e-05" and "1.0E7". "1E3" and "2E-4" are more likely codes, and stay text. */
static bool parse_exponent(const char **at, struct number *number)
{
    char letter = **at;
    if (letter != 'e' && letter != 'E')
        return true;
    const char *exponent = *at + 1;
    bool is_signed = *exponent == '-' || *exponent == '+';
    size_t length = strspn(exponent + is_signed, DIGITS);
    if (length == 0)
        return true;
    if (length > MAX_EXPONENT_DIGITS || !(number->fraction || (is_signed && letter == 'e')))
        return false;
    *at = exponent + is_signed + length;
    return move_point(number, strtol(exponent, NULL, 10));
}

/* Square and cubic metres have folded to "m2" and "m3". */
static size_t unit_word_length(const char *word)
{
    size_t length = strcspn(word, DIGITS " .,:+-/");
    bool has_power = length && word[length - 1] == 'm' && strspn(word + length, "23") == 1;
    return length + has_power;
}

static bool is_short_word(const char *word, size_t length)
{
    size_t characters = 0;
    for (size_t i = 0; i < length; i++)
        characters += (word[i] & 0xC0) != 0x80;
    return characters <= MAX_UNIT_WORD && length <= NUMBER_MAX_UNIT / 2;
}

/* One short word, or two as in "km/h". */
static bool parse_unit(const char **at, struct number *number)
{
    size_t first = unit_word_length(*at);
    bool is_rate = (*at)[first] == '/';
    size_t second = is_rate ? unit_word_length(*at + first + 1) : 0;
    if (!is_short_word(*at, first) || !is_short_word(*at + first + is_rate, second))
        return false;
    size_t length = first + is_rate + second;
    memcpy(number->unit, *at, length);
    number->unit[length] = '\0';
    *at += length;
    return true;
}

bool number_parse(const char *folded, struct number *number)
{
    const char *at = folded;
    if (strlen(folded) > NUMBER_MAX_LENGTH)
        return false;
    number->spaces_before = skip(&at, " ");
    number->sign = *at == '-' || *at == '+' ? *at++ : '\0';
    if (!parse_digits(&at, number) || !parse_exponent(&at, number))
        return false;
    number->spaces_before_unit = skip(&at, " ");
    if (!parse_unit(&at, number))
        return false;
    number->spaces_after = skip(&at, " ");
    return *at == '\0';
}

/* `digits` starts with a spare zero, which ends the carry. */
static void increment(char *digits, size_t length)
{
    while (digits[--length] == '9')
        digits[length] = '0';
    digits[length]++;
}

void number_format(const struct number *number, size_t decimals, char out[NUMBER_FORMAT_SIZE])
{
    if (decimals > NUMBER_MAX_LENGTH)
        decimals = NUMBER_MAX_LENGTH;
    char digits[NUMBER_FORMAT_SIZE] = "0";
    size_t kept = number->whole + decimals;
    for (size_t i = 0; i < kept; i++)
        digits[1 + i] = digit_at(number, (long)i);
    if (digit_at(number, (long)kept) >= '5')
        increment(digits, 1 + kept);

    bool rounded_to_zero = decimals < number->fraction && strspn(digits, "0") > kept;
    if (number->sign && !rounded_to_zero)
        *out++ = number->sign;
    for (size_t i = digits[0] == '0'; i <= kept; i++) {
        if (i == 1 + number->whole)
            *out++ = '.';
        *out++ = digits[i];
    }
    *out = '\0';
}

bool number_drop_leading_zero(struct number *number)
{
    if (number->whole < 2 || number->digits[0] != '0')
        return false;
    number->whole--;
    memmove(number->digits, number->digits + 1, number->whole + number->fraction);
    return true;
}

void number_drop_padding(struct number *number)
{
    number->spaces_before = number->spaces_before_unit = number->spaces_after = 0;
    while (number_drop_leading_zero(number))
        continue;
}

static bool is_zero(const struct number *number)
{
    for (size_t i = 0; i < number->whole + number->fraction; i++)
        if (number->digits[i] != '0')
            return false;
    return true;
}

static bool names_time_of_day(const char *label)
{
    static const char *const words[] = {"am",   "pm",  "a.m.", "p.m.", "Uhr",  "uur",  "UTC",
                                        "GMT",  "BST", "CET",  "CEST", "MEZ",  "MESZ", "EET",
                                        "EEST", "EST", "EDT",  "CST",  "CDT",  "MST",  "MDT",
                                        "PST",  "PDT", "IST",  "JST",  "AEST", "AEDT"};
    label += strspn(label, " ");
    size_t length = strcspn(label, " ");
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++)
        if (strlen(words[i]) == length && strncasecmp(label, words[i], length) == 0)
            return true;
    return false;
}

bool number_is_time_of_day(const struct number *number, const char *suffix)
{
    return names_time_of_day(number->unit) || (suffix && names_time_of_day(suffix));
}

size_t number_take_decimals(struct number *number, int decimals, const char *suffix)
{
    if (decimals < 0 || number_is_time_of_day(number, suffix))
        return number->fraction;
    if (number->sign == '-' && is_zero(number))
        number->sign = '\0';
    return (size_t)decimals;
}
