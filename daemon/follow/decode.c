#include "follow/decode.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

#define UTF8_MARK "\xEF\xBB\xBF"

static bool starts_with(const char *bytes, size_t length, const char *start)
{
    return length >= strlen(start) && memcmp(bytes, start, strlen(start)) == 0;
}

static size_t without_last(const char *bytes, size_t length, char last)
{
    return length > 0 && bytes[length - 1] == last ? length - 1 : length;
}

char *decode_text(const char *payload, size_t length, size_t limit, struct cause *cause)
{
    if (length > limit) {
        refuse(cause, "the payload is %zu bytes; the limit is %zu KiB (%zu bytes)", length,
               limit / 1024, limit);
        return NULL;
    }
    if (starts_with(payload, length, "\xFF\xFE") || starts_with(payload, length, "\xFE\xFF")) {
        refuse(cause, "the payload is UTF-16; send UTF-8");
        return NULL;
    }
    if (starts_with(payload, length, UTF8_MARK)) {
        payload += strlen(UTF8_MARK);
        length -= strlen(UTF8_MARK);
    }
    length = without_last(payload, length, '\0');
    length = without_last(payload, length, '\n');
    length = without_last(payload, length, '\r');
    return utf8_from_bytes(payload, length);
}

json_t *decode_json(const char *text, size_t flags, enum json_repairs repairs, struct cause *cause)
{
    json_error_t error;
    json_t *json = json_loads(text, flags | JSON_DECODE_ANY, &error);
    if (json)
        return json;
    refuse(cause, "invalid JSON at line %d, column %d: %s", error.line, error.column, error.text);
    char *repaired = json_repair(text, repairs);
    if (strcmp(repaired, text) != 0)
        json = json_loads(repaired, flags | JSON_DECODE_ANY, &error);
    free(repaired);
    return json;
}
