#include "follow/convert.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <utf8proc.h>

#include "base/instant.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "follow/reading.h"
#include "text/fold.h"
#include "text/number.h"

/* A double holds nearly 16 digits, and the few operations of `scale` can spoil the last two. */
#define TRUSTED_DIGITS 14
#define MOST_PLACES 40
/* In 1973. A smaller number is more likely a length of time, or a date such as 20261224. */
#define FIRST_UNIX_TIME 1e8
#define LONGEST_DURATION 1e10 /* seconds: three centuries */

struct quantity {
    double amount;
    char unit[NUMBER_MAX_UNIT + 1];
};

/* Reads whatever a panel would show as a number, such as "21,5" or "230 V". */
static bool parse_quantity(const char *text, struct quantity *quantity)
{
    *quantity = (struct quantity){0};
    if (parse_decimal(text, &quantity->amount))
        return true;
    char folded[NUMBER_MAX_LENGTH + 1], figures[NUMBER_FORMAT_SIZE];
    struct number number;
    if (!fold_all(text, folded, sizeof folded) || !number_parse(folded, &number))
        return false;
    number_format(&number, number.fraction, figures);
    memcpy(quantity->unit, number.unit, strlen(number.unit) + 1);
    return parse_decimal(figures, &quantity->amount);
}

static void set_text(struct value *value, enum value_kind kind, char *text)
{
    free(value->text);
    value->text = text;
    value->kind = kind;
}

static int refuse_value(const struct value *value, const char *fault, struct cause *cause)
{
    return refuse(cause, "\"%.*s\" %s", utf8_fit(value->text, 60), value->text, fault);
}

/* The next character in lower case, or 0 at the end. */
static int32_t take_lower(const char **at)
{
    int32_t character = 0;
    utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)*at, -1, &character);
    *at += character > 0 ? size : 0;
    return character > 0 ? utf8proc_tolower(character) : 0;
}

/* Case does not count, in any alphabet, and nor do spaces round the text. */
static bool is_spelt(const char *text, const char *word)
{
    if (*word != ' ')
        text += strspn(text, " ");
    for (int32_t wanted; (wanted = take_lower(&word));)
        if (take_lower(&text) != wanted)
            return false;
    return !text[strspn(text, " ")];
}

/* "0.0 W" is as much 0 as "0" is. */
static bool has_amount(const char *text, const char *number)
{
    struct quantity quantity;
    double wanted;
    if (parse_decimal(text, &wanted))
        return same_number(text, number);
    return parse_decimal(number, &wanted) && parse_quantity(text, &quantity) &&
           quantity.amount == wanted;
}

/* The same spelling comes first, then the same number, then `*`, which skips a missing value. */
static const struct pair *find_mapping(const struct pair_list *map, const struct value *value)
{
    const struct pair *by_number = NULL, *any = NULL;
    for (const struct pair *pair = map->items; pair < map->items + map->count; pair++) {
        if (!pair->left)
            any = pair;
        else if (is_spelt(value->text, pair->left))
            return pair;
        else if (!by_number && has_amount(value->text, pair->left))
            by_number = pair;
    }
    return value->kind != VALUE_TEXT ? NULL : by_number ? by_number : any;
}

static enum value_kind kind_of_replacement(const char *text)
{
    double number;
    if (!*text)
        return VALUE_NONE;
    if (text_means_missing(text))
        return VALUE_MISSING;
    return parse_decimal(text, &number) ? VALUE_TEXT : VALUE_WORD;
}

static int apply_map(const struct follow_layout *follow, struct value *value, struct cause *cause)
{
    (void)cause;
    const struct pair *pair = find_mapping(&follow->map, value);
    if (pair)
        set_text(value, kind_of_replacement(pair->right), xstrdup(pair->right));
    return 0;
}

/* Keeps only the digits that the larger term vouches for, so that 32 °F is 0 °C and not 4e-15. */
static char *sum_text(double a, double b)
{
    double largest = fmax(fabs(a), fabs(b));
    int places = largest > 0 ? TRUSTED_DIGITS - 1 - (int)floor(log10(largest)) : 0;
    if (places < -1)
        return xasprintf("%.*g", TRUSTED_DIGITS, a + b);
    char *text = xasprintf("%.*f", MAX(0, MIN(places, MOST_PLACES)), a + b);
    char *end = text + strlen(text);
    if (strchr(text, '.')) {
        while (end[-1] == '0')
            end--;
        end[end[-1] == '.' ? -1 : 0] = '\0';
    }
    if (strcmp(text, "-0") == 0)
        memmove(text, text + 1, sizeof "0");
    return text;
}

/* A unit that came with the number is dropped, as it no longer holds. */
static int apply_scale(const struct follow_layout *follow, struct value *value, struct cause *cause)
{
    struct quantity quantity;
    if (value->kind != VALUE_TEXT)
        return 0;
    if (!parse_quantity(value->text, &quantity))
        return refuse_value(value, "is no number, so it cannot be scaled; list it in 'map'", cause);
    double product = quantity.amount * follow->scale.numerator / follow->scale.denominator;
    double offset = follow->offset.numerator / follow->offset.denominator;
    if (!isfinite(product + offset))
        return refuse_value(value, "is too large to scale", cause);
    set_text(value, VALUE_TEXT, sum_text(product, offset));
    return 0;
}

static int format_as_duration(struct value *value, struct cause *cause)
{
    if (timestamp_parse_length(value->text, &value->duration)) {
        value->kind = VALUE_DURATION;
        return 0;
    }
    if (strchr(value->text, ':'))
        return refuse_value(
            value, "is neither seconds nor H:MM:SS; to show it as it is, remove 'format'", cause);
    struct quantity seconds;
    if (!parse_quantity(value->text, &seconds) ||
        (*seconds.unit && !text_is_word(seconds.unit, "s") && !text_is_word(seconds.unit, "sec")))
        return refuse_value(value, "is no number of seconds; for minutes, add 'scale = 60'", cause);
    if (seconds.amount < 0 || seconds.amount > LONGEST_DURATION)
        return refuse_value(value, "is out of range for a duration; list it in 'map'", cause);
    value->kind = VALUE_DURATION;
    value->duration = llround(seconds.amount * SECOND);
    return 0;
}

/* Devices send the start of 1970 for a time that they do not have. */
static int format_as_time(struct value *value, enum value_kind kind, struct cause *cause)
{
    double number;
    bool is_number = parse_decimal(value->text, &number);
    if (is_number && number > 0 && number < FIRST_UNIX_TIME)
        return refuse_value(
            value, "is too small for a Unix time; for seconds, use 'format = duration'", cause);
    if (!timestamp_parse(value->text, &value->time) &&
        !(is_number && timestamp_from_unix(number, &value->time)))
        return refuse_value(
            value, "is neither a Unix time before 2100 nor one such as 2026-12-24T18:00:00Z",
            cause);
    bool is_unset = llabs(value->time.wall) < 86400 * SECOND;
    value->kind = is_unset ? VALUE_MISSING : kind;
    return 0;
}

static int format_as_bar(struct value *value, struct cause *cause)
{
    struct quantity percent;
    if (!parse_quantity(value->text, &percent))
        return refuse_value(value, "is no number, so it makes no bar; list it in 'map'", cause);
    value->kind = VALUE_BAR;
    value->percent = fmin(fmax(percent.amount, 0), 100);
    return 0;
}

static int apply_format(const struct follow_layout *follow, struct value *value,
                        struct cause *cause)
{
    if (value->kind != VALUE_TEXT)
        return 0;
    if (follow->format == FORMAT_DURATION)
        return format_as_duration(value, cause);
    if (follow->format == FORMAT_BAR)
        return format_as_bar(value, cause);
    return format_as_time(value, follow->format == FORMAT_UNTIL ? VALUE_UNTIL : VALUE_SINCE, cause);
}

static int apply_led(const struct follow_layout *follow, struct value *value, struct cause *cause)
{
    (void)follow;
    if (value->kind == VALUE_NONE || value->kind == VALUE_MISSING || text_means(value->text, false))
        value->kind = VALUE_LED_OFF;
    else if (text_means(value->text, true))
        value->kind = VALUE_LED_ON;
    else if (text_is_word(value->text, "flash"))
        value->kind = VALUE_LED_FLASH;
    else
        return refuse_value(value, "is not on, off or flash; list it in 'map'", cause);
    return 0;
}

int convert_reading(const struct follow_layout *follow, const char *reading, struct value *value,
                    convert_observer *observe, struct cause *cause)
{
    const struct {
        const char *name;
        bool is_used;
        int (*apply)(const struct follow_layout *follow, struct value *value, struct cause *cause);
    } steps[] = {
        {"map", follow->map.count > 0, apply_map},
        {"scale", follow->is_scaled, apply_scale},
        {"format", follow->format != FORMAT_PLAIN, apply_format},
        {"led", follow->is_led, apply_led},
    };
    enum value_kind kind = reading_is_missing(reading) ? VALUE_MISSING : VALUE_TEXT;
    *value = (struct value){.kind = *reading ? kind : VALUE_NONE, .text = xstrdup(reading)};
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        if (!steps[i].is_used)
            continue;
        int result = steps[i].apply(follow, value, cause);
        if (observe)
            observe(steps[i].name, value, result < 0 ? cause : NULL);
        if (result < 0) {
            value->kind = VALUE_MISSING;
            return result;
        }
    }
    return 0;
}
