/* From a payload's bytes to text and JSON, as people and their devices send them. */
#pragma once

#include <jansson.h>

#include "base/cause.h"

#define JSON_WHITESPACE " \t\r\n"

/*
 * Many devices build their JSON with printf, and one odd field would make the whole message
 * unreadable. A repair rewrites single values, and never the structure.
 */
enum json_repairs {
    /* NaN and infinity become null, and a whole number too long for 64 bits a real one. */
    REPAIR_NUMBER_RANGE,
    /*
     * Also "+021." becomes 21, and 1e999, `undefined` and a string that holds \u0000 become null.
     * In other strings a control character becomes a space, and half a surrogate pair U+FFFD.
     */
    REPAIR_ALL,
};

/* Takes one pass. The caller frees the result. */
char *json_repair(const char *text, enum json_repairs repairs);

/*
 * Returns valid UTF-8, which the caller frees, without a byte-order mark, a C string's NUL or one
 * trailing line end. Returns NULL with a cause. `limit` is in bytes, and a whole number of KiB.
 */
char *decode_text(const char *payload, size_t length, size_t limit, struct cause *cause);
/* Returns NULL with a cause. `flags` are jansson's. */
json_t *decode_json(const char *text, size_t flags, enum json_repairs repairs, struct cause *cause);
