#include "follow/path.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* In a list, a negative index counts from the end. */
static json_t *child_of(const json_t *parent, const char *name, size_t length)
{
    if (!json_is_array(parent))
        return json_object_getn(parent, name, length);
    bool from_end = length > 0 && *name == '-';
    if (length == from_end || strspn(name + from_end, "0123456789") != length - from_end)
        return NULL;
    size_t index = strtoul(name + from_end, NULL, 10), size = json_array_size(parent);
    if (from_end)
        return index <= size ? json_array_get(parent, size - index) : NULL;
    return json_array_get(parent, index);
}

/*
 * The next four call each other, once for each level of the path, which is short.
 * NOLINTBEGIN(misc-no-recursion)
 */
static json_t *find_below(json_t *json, const char *path);

/* `rest` is what follows a name: nothing, or a dot or a bracket and more. */
static json_t *find_rest(json_t *json, const char *rest)
{
    if (!json || !*rest)
        return json;
    return *rest == '.' || *rest == '[' ? find_below(json, rest + (*rest == '.')) : NULL;
}

static json_t *find_bracketed(json_t *json, const char *path)
{
    bool is_quoted = path[1] == '\'' || path[1] == '"';
    const char *name = path + 1 + is_quoted, *end = strchr(name, is_quoted ? path[1] : ']');
    if (!end || end[is_quoted] != ']')
        return NULL;
    return find_rest(child_of(json, name, end - name), end + is_quoted + 1);
}

/* jq writes an unusual name as ."DS18B20-1". */
static json_t *find_quoted(json_t *json, const char *path)
{
    const char *end = *path == '"' ? strchr(path + 1, '"') : NULL;
    return end ? find_rest(child_of(json, path + 1, end - path - 1), end + 1) : NULL;
}

/* A key may itself hold dots, as "PM2.5" does, so each place where a name could end is tried. */
static json_t *find_below(json_t *json, const char *path)
{
    json_t *found = NULL;
    for (const char *end = path; !found && (end = strchr(end, '.')); end++)
        found = find_rest(child_of(json, path, end - path), end);
    if (!found)
        found = child_of(json, path, strlen(path));
    for (const char *end = path; !found && (end = strchr(end, '[')); end++)
        found = end == path ? find_bracketed(json, path)
                            : find_rest(child_of(json, path, end - path), end);
    return found ? found : find_quoted(json, path);
}
/* NOLINTEND(misc-no-recursion) */

json_t *path_find(json_t *json, const char *path)
{
    static const char *const roots[] = {"$", "JSONPATH:$", "value_json", "trigger.payload_json",
                                        "msg.payload"};
    json_t *found = find_below(json, path);
    for (size_t i = 0; !found && i < ARRAY_LENGTH(roots); i++)
        if (strncmp(path, roots[i], strlen(roots[i])) == 0)
            found = find_rest(json, path + strlen(roots[i]));
    return found || *path != '.' ? found : find_below(json, path + 1);
}
