/* Columns that line up. */
#pragma once

#include <jansson.h>

/*
 * Takes `rows`, an array of arrays of any values, as printable_value() writes them. The headings
 * end in NULL. A column after the first `fixed` is left out if it is empty in every row.
 */
void print_table(const char *const *headings, size_t fixed, json_t *rows);
