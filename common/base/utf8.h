/* Text, which is UTF-8 throughout. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* Valid UTF-8 from any bytes: those that are not UTF-8 are read as Latin-1, and NUL as a space. */
char *utf8_from_bytes(const char *bytes, size_t length);
/* The same as a JSON string, for text that may have been cut or may come from outside. */
json_t *utf8_json(const char *bytes);
/*
 * Text that cannot forge a line or steer a terminal. Each control character becomes `stand_in`,
 * or if that is NULL is spelled out, as \x1B. The caller frees it.
 */
char *utf8_printable(const char *bytes, const char *stand_in);
/* How many bytes to keep, at most `limit`, so that no character is cut. For "%.*s". */
int utf8_fit(const char *text, size_t limit);
/* Removes what a cut left of the last character. */
void utf8_trim(char *text);
/* Either may be NULL. */
bool same_text(const char *a, const char *b);
bool starts_with(const char *text, const char *start);
/* In characters. */
size_t utf8_length(const char *text);
/* A copy of the first `length` bytes, with no white space at either end. */
char *trimmed(const char *text, size_t length);
