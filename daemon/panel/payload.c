#include "panel/payload.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "follow/decode.h"
#include "protocol/limits.h"

char *payload_text(const char *payload, size_t length, struct cause *cause)
{
    return decode_text(payload, length, MAX_PAYLOAD, cause);
}

bool payload_is_object(const char *text)
{
    return text[strspn(text, JSON_WHITESPACE)] == '{';
}

json_t *payload_json(const char *text, size_t flags, struct cause *cause)
{
    return decode_json(text, flags, REPAIR_NUMBER_RANGE, cause);
}

json_t *payload_value(const char *text, struct cause *cause)
{
    const char *start = text + strspn(text, JSON_WHITESPACE);
    if (*start && strchr("[{\"", *start))
        return payload_json(text, JSON_REJECT_DUPLICATES, cause);
    size_t length = strlen(start);
    while (length > 0 && strchr(JSON_WHITESPACE, start[length - 1]))
        length--;
    return allocated(json_stringn(start, length));
}
