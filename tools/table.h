/* Columns that line up. */
#pragma once

#include <jansson.h>

/*
 * Takes `rows`, an array of arrays of any values, as printable_value() writes them. The headings
 * end in NULL. The last, which is for remarks, is left out if no row has one.
 */
void print_table(const char *const *headings, json_t *rows);
