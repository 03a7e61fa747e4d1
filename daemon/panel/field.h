/*
 * Typed values from JSON. Templates quote everything, so "true" and "50" serve as true and 50.
 * Each reader leaves its result alone if the field is absent.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/cause.h"
#include "config/layout.h"
#include "value/reading.h"

/* Stands for every digit, however many a panel has. */
#define ALL_DIGITS UINT64_MAX

struct field {
    json_t *value; /* NULL if absent */
    const char *name;
};

struct field field_of(const json_t *object, const char *name);
/* Says "NAME must be WANTED, not VALUE". */
int field_refuse(struct field field, const char *wanted, struct cause *cause);
/* Requires an object with only the fields in `known`, which is written "a, b, c". */
int field_check_object(struct field field, const char *known, struct cause *cause);

bool field_is_word(struct field field, const char *word);
int field_bool(struct field field, bool *result, struct cause *cause);
int field_percent(struct field field, double *result, struct cause *cause);
int field_int(struct field field, int low, int high, int *result, struct cause *cause);
/* Seconds, as microseconds. */
int field_duration(struct field field, int64_t low, int64_t high, int64_t *result,
                   struct cause *cause);
/* A boolean or a list of positions below `width`, as a mask. */
int field_digits(struct field field, unsigned width, uint64_t *result, struct cause *cause);

json_t *duration_json(int64_t duration);
/* The numbers of the bits that are set, counted from `first`. */
json_t *positions_json(uint64_t mask, unsigned first);
/* What field_digits() reads. */
json_t *digits_json(uint64_t mask);

static inline uint64_t digits_below(unsigned width)
{
    return width < 64 ? (UINT64_C(1) << width) - 1 : UINT64_MAX;
}
/* Unlike the others, it refuses a field that is absent. */
int field_string(struct field field, const char **text, struct cause *cause);
