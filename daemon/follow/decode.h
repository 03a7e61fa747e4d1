/* From a payload's bytes to text and JSON, as people and their devices send them. */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "follow/json_repair.h"

#define JSON_WHITESPACE " \t\r\n"

/*
 * Returns valid UTF-8, which the caller frees, without a byte-order mark, a C string's NUL or one
 * trailing line end. Returns NULL with a cause. `limit` is in bytes, and a whole number of KiB.
 */
char *decode_text(const char *payload, size_t length, size_t limit, struct cause *cause);
/* Returns NULL with a cause. `flags` are jansson's. */
json_t *decode_json(const char *text, size_t flags, enum json_repairs repairs, struct cause *cause);
