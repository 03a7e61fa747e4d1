/*
 * `json` names one field. People also paste templates and JSONPath, whose filters and searches
 * would never find one. A path that starts with "{{" or "$." is surely such a paste, and is
 * refused. Any other may be the exact name of a field, and is only warned of.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "config/json_selector.h"
#include "ini/quoting.h"
#include "ini/values.h"

#define TEMPLATE_ADVICE                                                                            \
    "a template cannot be run; write only field names with dots between, as in sensor.value, "     \
    "and use 'value', 'scale', 'map' or 'decimals' for the rest"
#define SEARCH_ADVICE                                                                              \
    "a path names one field and cannot search; write field names with dots between, as in "        \
    "sensor.value, and choose one member of a list as in sensors[id=3].value"

/* The path with each quoted name and selector reduced to a letter, as they hold any character. */
static char *outline_of(const char *path)
{
    char *outline = xstrdup(path), *end = outline;
    for (const char *at = path; *at;) {
        struct quotation name;
        bool is_name = (*at == '"' || *at == '\'') && find_quotation(at, &name);
        struct json_selector selector;
        bool is_selector = json_selector_read(at, &selector);
        *end++ = is_name || is_selector ? 'x' : *at;
        at = is_name ? name.after : is_selector ? selector.after : at + 1;
    }
    *end = '\0';
    return outline;
}

static bool has_template_root(const char *outline)
{
    return starts_with(outline, "value_json") || starts_with(outline, "trigger.payload_json");
}

static bool computes(const char *outline)
{
    return strstr(outline, " |") || (has_template_root(outline) && strpbrk(outline, "|(){*/+ "));
}

/* As in "[*]", "[?(@.id)]", "[0:2]", "[0,1]" or "[id>3]". */
static bool selects_many(const char *outline)
{
    for (const char *at = outline; (at = strchr(at, '[')); at++) {
        char next = at[1 + strspn(at + 1, "-0123456789")];
        if ((next && strchr("*?:,", next)) || strcspn(at, "<>=") < strcspn(at, "]"))
            return true;
    }
    return false;
}

static char *read_jinja(const struct setting *setting, const char *text)
{
    size_t length = strlen(text);
    bool is_closed = length >= 4 && strcmp(text + length - 2, "}}") == 0;
    char *path = trimmed(text + 2, length - (is_closed ? 4 : 2)), *outline = outline_of(path);
    if (!is_closed || !has_template_root(outline) || computes(outline) || selects_many(outline))
        refuse_setting(setting, TEMPLATE_ADVICE);
    free(outline);
    return path;
}

const char *read_json_path(const struct setting *setting)
{
    const char *path = value_text(setting, MAX_TEXT_LENGTH);
    if (!path)
        return NULL;
    if (starts_with(path, "{{"))
        return keep_with(setting, read_jinja(setting, path));
    char *outline = outline_of(path);
    if (starts_with(path, "$.") && (selects_many(outline) || strstr(outline, "..") ||
                                    strstr(outline, ".*") || strstr(outline, "()")))
        refuse_setting(setting, SEARCH_ADVICE);
    else if (selects_many(outline))
        warn_setting(setting, SEARCH_ADVICE);
    else if (computes(outline))
        warn_setting(setting, TEMPLATE_ADVICE);
    free(outline);
    return path;
}
