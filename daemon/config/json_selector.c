#include "config/json_selector.h"

#include <string.h>

#include "base/utf8.h"
#include "ini/quoting.h"

static size_t without_last_spaces(const char *text, size_t length)
{
    while (length && text[length - 1] == ' ')
        length--;
    return length;
}

static const char *after_spaces(const char *text)
{
    return text + strspn(text, " ");
}

bool json_selector_read(const char *text, struct json_selector *selector)
{
    bool is_json_path = starts_with(text, "[?(@.");
    if (*text != '[')
        return false;
    selector->field = after_spaces(text + (is_json_path ? strlen("[?(@.") : 1));
    const char *at = selector->field + strcspn(selector->field, "=[]<>!~?'\"");
    selector->field_length = without_last_spaces(selector->field, at - selector->field);
    if (*at != '=' || !selector->field_length)
        return false;
    at = after_spaces(at + (at[1] == '=' ? 2 : 1));

    struct quotation quoted;
    bool is_quoted = find_quotation(at, &quoted);
    size_t length = strcspn(at, is_json_path ? ")]=&|" : "]=&|");
    selector->wanted = is_quoted ? quoted.inside : at;
    selector->wanted_length = is_quoted ? quoted.length : without_last_spaces(at, length);
    at = after_spaces(is_quoted ? quoted.after : at + length);
    const char *closing = is_json_path ? ")]" : "]";
    if (!starts_with(at, closing) || (!is_quoted && !selector->wanted_length))
        return false;
    selector->after = at + strlen(closing);
    return true;
}
