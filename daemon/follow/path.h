/* The field of a JSON message that a path names. */
#pragma once

#include <jansson.h>

/*
 * Takes "a.0.b", "a[0].b", "a[-1]" and "a['b c']", also after "$", "value_json", "msg.payload" or
 * a dot. A key may be empty or hold dots and brackets, and one that is spelt as the path wins.
 * Returns a borrowed value, or NULL.
 */
json_t *path_find(json_t *json, const char *path);
