#pragma once

#include <jansson.h>
#include <stdbool.h>

/* Valid UTF-8 from any bytes: those that are not UTF-8 are read as Latin-1, and NUL as a space. */
char *utf8_from_bytes(const char *bytes, size_t length);
/* The same as a JSON string, for text that may have been cut or may come from outside. */
json_t *utf8_json(const char *bytes);
/* How many bytes to keep, at most `limit`, so that no character is cut. For "%.*s". */
int utf8_fit(const char *text, size_t limit);
/* Removes what a cut left of the last character. */
void utf8_trim(char *text);
/* Either may be NULL. */
bool same_text(const char *a, const char *b);
