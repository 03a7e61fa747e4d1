/* The part of a `json` path that chooses a list's member: [id=3], or JSONPath's [?(@.id=='a')]. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* It points into the path. */
struct json_selector {
    const char *field, *wanted, *after;
    size_t field_length, wanted_length;
};

/* Returns false unless the text starts with one. */
bool json_selector_read(const char *text, struct json_selector *selector);
