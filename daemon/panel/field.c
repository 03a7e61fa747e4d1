#include "panel/field.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

#define MAX_QUOTED 60

struct field field_of(const json_t *object, const char *name)
{
    return (struct field){json_object_get(object, name), name};
}

int field_refuse(struct field field, const char *wanted, struct cause *cause)
{
    if (!field.value)
        return refuse(cause, "%s is missing; it must be %s", field.name, wanted);
    size_t flags = JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(15);
    char *given = allocated(json_dumps(field.value, flags));
    int result =
        refuse(cause, "%s must be %s, not %.*s%s", field.name, wanted, utf8_fit(given, MAX_QUOTED),
               given, strlen(given) > MAX_QUOTED ? "..." : "");
    free(given);
    return result;
}

static bool is_listed(const char *list, const char *key)
{
    while (*list) {
        size_t length = strcspn(list, ",");
        if (strlen(key) == length && strncmp(list, key, length) == 0)
            return true;
        list += length + strspn(list + length, ", ");
    }
    return false;
}

int field_check_object(struct field field, const char *known, struct cause *cause)
{
    if (!json_is_object(field.value))
        return field_refuse(field, "a JSON object", cause);
    const char *key;
    json_t *value;
    json_object_foreach(field.value, key, value)
        if (!is_listed(known, key))
            return refuse(cause, "unknown field \"%.*s\"; %s takes %s", utf8_fit(key, MAX_QUOTED),
                          key, field.name, known);
    return 0;
}

bool field_is_word(struct field field, const char *word)
{
    return json_is_string(field.value) && text_is_word(json_string_value(field.value), word);
}

/* Returns NAN, which fails every comparison, if it is no number. */
static double number_in(struct field field)
{
    if (json_is_number(field.value))
        return json_number_value(field.value);
    if (!json_is_string(field.value))
        return NAN;
    const char *text = json_string_value(field.value);
    char *end;
    double number = strtod(text, &end);
    return end > text && end[strspn(end, " ")] == '\0' ? number : NAN;
}

static bool means(struct field field, bool truth)
{
    if (json_is_boolean(field.value))
        return json_is_true(field.value) == truth;
    return json_is_string(field.value) ? text_means(json_string_value(field.value), truth)
                                       : number_in(field) == truth;
}

int field_bool(struct field field, bool *result, struct cause *cause)
{
    if (!field.value)
        return 0;
    if (!means(field, true) && !means(field, false))
        return field_refuse(field, "on or off (or true/false, yes/no, 1/0)", cause);
    *result = means(field, true);
    return 0;
}

static int read_range(struct field field, const char *kind, double low, double high, double *result,
                      struct cause *cause)
{
    *result = number_in(field);
    if (*result >= low && *result <= high)
        return 0;
    char wanted[96];
    snprintf(wanted, sizeof wanted, "%s from %.10g to %.10g", kind, low, high);
    return field_refuse(field, wanted, cause);
}

int field_percent(struct field field, double *result, struct cause *cause)
{
    return field.value ? read_range(field, "a number", 0, 100, result, cause) : 0;
}

int field_int(struct field field, int low, int high, int *result, struct cause *cause)
{
    double number;
    if (!field.value)
        return 0;
    if (read_range(field, "a whole number", low, high, &number, cause) < 0)
        return -EINVAL;
    if (number != floor(number))
        return field_refuse(field, "a whole number", cause);
    *result = (int)number;
    return 0;
}

int field_duration(struct field field, int64_t low, int64_t high, int64_t *result,
                   struct cause *cause)
{
    double seconds;
    if (!field.value)
        return 0;
    if (read_range(field, "a number of seconds", (double)low / SECOND, (double)high / SECOND,
                   &seconds, cause) < 0)
        return -EINVAL;
    *result = llround(seconds * SECOND);
    return 0;
}

int field_digits(struct field field, unsigned width, uint64_t *result, struct cause *cause)
{
    if (!field.value)
        return 0;
    *result = means(field, true) ? ALL_DIGITS : 0;
    if (*result || means(field, false))
        return 0;
    if (!json_is_array(field.value))
        return field_refuse(field, "on, off or a list of positions such as [0,1]", cause);
    for (size_t i = 0; i < json_array_size(field.value); i++) {
        struct field item = {json_array_get(field.value, i), "a position"};
        int position = 0;
        if (field_int(item, 0, (int)width - 1, &position, cause) < 0)
            return refuse_in(cause, "%s", field.name);
        *result |= UINT64_C(1) << position;
    }
    return 0;
}

json_t *duration_json(int64_t duration)
{
    return duration % SECOND ? json_real((double)duration / SECOND)
                             : json_integer(duration / SECOND);
}

json_t *positions_json(uint64_t mask, unsigned first)
{
    json_t *positions = allocated(json_array());
    for (unsigned position = first; mask; position++, mask >>= 1)
        if (mask & 1)
            json_array_append_new(positions, json_integer(position));
    return positions;
}

json_t *digits_json(uint64_t mask)
{
    return mask == ALL_DIGITS ? json_true() : positions_json(mask, 0);
}

int field_string(struct field field, const char **text, struct cause *cause)
{
    *text = json_string_value(field.value);
    if (*text && strlen(*text) == json_string_length(field.value))
        return 0;
    field_refuse(field, "a string", cause);
    return -EINVAL;
}
