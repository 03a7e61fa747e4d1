#include "value/convert.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/instant.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "expression/decimal.h"
#include "ini/values.h"
#include "value/reading.h"

/* In 1973. A smaller number is more likely a length of time, or a date such as 20261224. */
#define FIRST_UNIX_TIME 1e8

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

static bool fits_comparison(const struct pair *pair, const struct value *value)
{
    struct quantity quantity;
    if (value->kind != VALUE_TEXT || !parse_quantity(value->text, &quantity))
        return false;
    if (quantity.amount == pair->bound)
        return pair->comparison == COMPARE_AT_MOST || pair->comparison == COMPARE_AT_LEAST;
    return (quantity.amount < pair->bound) == (pair->comparison <= COMPARE_AT_MOST);
}

/*
 * The first that fits wins, except that the same spelling comes before the same number, and `*`
 * last. That skips a missing value.
 */
static const struct pair *find_mapping(const struct pair_list *map, const struct value *value)
{
    const struct pair *by_number = NULL, *any = NULL;
    for (const struct pair *pair = map->items; pair < map->items + map->count; pair++) {
        if (!pair->left)
            any = pair;
        else if (pair->comparison ? !by_number && fits_comparison(pair, value)
                                  : is_spelt(value->text, pair->left))
            return pair;
        else if (!pair->comparison && !by_number && has_amount(value->text, pair->left))
            by_number = pair;
    }
    return value->kind != VALUE_TEXT ? NULL : by_number ? by_number : any;
}

static enum value_kind kind_of_replacement(const char *text)
{
    double number;
    if (!*text)
        return VALUE_SKIPPED;
    if (text_means_missing(text))
        return VALUE_MISSING;
    return parse_decimal(text, &number) ? VALUE_TEXT : VALUE_WORD;
}

static int apply_map(const struct value_layout *steps, struct value *value, struct cause *cause)
{
    (void)cause;
    const struct pair *pair = find_mapping(&steps->map, value);
    if (pair)
        set_text(value, kind_of_replacement(pair->right), xstrdup(pair->right));
    return 0;
}

/* A unit that came with the number is dropped, as it no longer holds. */
static int apply_scale(const struct value_layout *steps, struct value *value, struct cause *cause)
{
    struct quantity quantity;
    if (value->kind != VALUE_TEXT)
        return 0;
    if (!parse_quantity(value->text, &quantity))
        return refuse_value(value, "is no number, so it cannot be scaled; list it in 'map'", cause);
    double product = quantity.amount * steps->scale.numerator / steps->scale.denominator;
    double offset = steps->offset.numerator / steps->offset.denominator;
    if (!isfinite(product + offset))
        return refuse_value(value, "is too large to scale", cause);
    set_text(value, VALUE_TEXT, xstrdup(decimal_of_sum(product, offset).text));
    return 0;
}

static int format_as_duration(struct value *value, struct cause *cause)
{
    if (timestamp_parse_length(value->text, &value->duration)) {
        value->kind = VALUE_DURATION;
        return 0;
    }
    if (*value->text == 'P')
        return refuse_value(value, "is no duration such as PT1H30M, in weeks at most", cause);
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

/* A bus may be late. */
int64_t time_of_day_lag(enum value_kind kind)
{
    return kind == VALUE_SINCE ? DAY - CLOCK_SLACK : HOUR;
}

static bool parse_time(struct value *value, enum value_kind kind)
{
    int64_t earliest = value->received - time_of_day_lag(kind);
    return timestamp_parse(value->text, &value->time) ||
           timestamp_parse_time_of_day(value->text, earliest, &value->time);
}

/* Devices send the start of 1970 for a time that they do not have. */
static int format_as_time(struct value *value, enum value_kind kind, struct cause *cause)
{
    double number;
    bool is_number = parse_decimal(value->text, &number);
    if (is_number && number > 0 && number < FIRST_UNIX_TIME)
        return refuse_value(
            value, "is too small for a Unix time; for seconds, use 'format = duration'", cause);
    if (!parse_time(value, kind) && !(is_number && timestamp_from_unix(number, &value->time)))
        return refuse_value(
            value,
            "is neither a Unix time before 2100 nor one such as 2026-12-24T18:00:00Z or 14:35",
            cause);
    bool is_unset = llabs(value->time.wall) < DAY;
    value->kind = is_unset ? VALUE_MISSING : kind;
    value->time = (struct timestamp){
        .wall = timestamp_choose(value->time, kind == VALUE_SINCE, value->received)};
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

static int apply_format(const struct value_layout *steps, struct value *value, struct cause *cause)
{
    if (value->kind != VALUE_TEXT)
        return 0;
    switch (steps->format) {
    case FORMAT_DURATION:
        return format_as_duration(value, cause);
    case FORMAT_BAR:
        return format_as_bar(value, cause);
    case FORMAT_UNTIL:
        return format_as_time(value, VALUE_UNTIL, cause);
    case FORMAT_SINCE:
        return format_as_time(value, VALUE_SINCE, cause);
    case FORMAT_TIME:
        return format_as_time(value, VALUE_TIME, cause);
    default:
        value->kind = VALUE_LITERAL;
        return 0;
    }
}

static int apply_led(const struct value_layout *steps, struct value *value, struct cause *cause)
{
    (void)steps;
    if (!value_is_there(value) || text_means(value->text, false))
        value->kind = VALUE_OFF;
    else if (text_means(value->text, true))
        value->kind = VALUE_ON;
    else if (text_is_word(value->text, "flash"))
        value->kind = VALUE_FLASH;
    else
        return refuse_value(value, "is not on, off or flash; list it in 'map'", cause);
    return 0;
}

/* To Lua 0 and "off" are true, which nobody expects of `when = door`. */
static int apply_condition(const struct value_layout *steps, struct value *value,
                           struct cause *cause)
{
    (void)steps;
    double number;
    if (value->kind == VALUE_MISSING)
        return 0;
    if (!value_is_there(value) || text_means(value->text, false))
        value->kind = VALUE_OFF;
    else if (text_means(value->text, true) || parse_decimal(value->text, &number))
        value->kind = VALUE_ON;
    else
        return refuse_value(value, "is neither true nor false; compare it, as in a == \"open\"",
                            cause);
    return 0;
}

static int apply_brightness(const struct value_layout *steps, struct value *value,
                            struct cause *cause)
{
    (void)steps;
    if (!value_is_there(value))
        return 0;
    if (!parse_decimal(value->text, &value->percent))
        return refuse_value(value, "is no brightness; give a number from 0 to 100", cause);
    value->percent = fmin(fmax(value->percent, 0), 100);
    return 0;
}

struct value value_of_reading(const char *reading, bool is_literal)
{
    enum value_kind kind = !is_literal && reading_is_missing(reading) ? VALUE_MISSING : VALUE_TEXT;
    return (struct value){.kind = *reading ? kind : VALUE_NONE, .text = xstrdup(reading)};
}

bool value_is_there(const struct value *value)
{
    return value->kind > VALUE_MISSING;
}

bool value_is_moment(const struct value *value)
{
    return value->kind == VALUE_UNTIL || value->kind == VALUE_SINCE || value->kind == VALUE_TIME;
}

int convert_value(const struct value_layout *steps, struct value *value, step_observer *observe,
                  struct cause *cause)
{
    const struct {
        const char *name;
        bool is_used;
        int (*apply)(const struct value_layout *steps, struct value *value, struct cause *cause);
    } order[] = {
        {"map", steps->map.count > 0, apply_map},
        {"scale", steps->is_scaled, apply_scale},
        {"format", steps->format != FORMAT_PLAIN, apply_format},
        {"led", steps->use == USE_LED, apply_led},
        {"is", steps->use == USE_CONDITION, apply_condition},
        {"cap", steps->use == USE_BRIGHTNESS, apply_brightness},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(order); i++) {
        if (!order[i].is_used)
            continue;
        int result = order[i].apply(steps, value, cause);
        if (observe)
            observe(order[i].name, value, result < 0 ? cause : NULL);
        if (result < 0) {
            value->kind = VALUE_MISSING;
            return result;
        }
    }
    return 0;
}
