#include "follow/pick.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "follow/decode.h"
#include "follow/reading.h"
#include "protocol/limits.h"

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

/*
 * Takes "a.0.b", "a[0].b", "a[-1]" and "a['b c']", also after "$", "value_json", "msg.payload" or
 * a dot. A key may be empty or hold dots and brackets, and one that is spelt as the path wins.
 */
static json_t *path_find(json_t *json, const char *path)
{
    static const char *const roots[] = {"$", "JSONPATH:$", "value_json", "trigger.payload_json",
                                        "msg.payload"};
    json_t *found = find_below(json, path);
    for (size_t i = 0; !found && i < ARRAY_LENGTH(roots); i++)
        if (starts_with(path, roots[i]))
            found = find_rest(json, path + strlen(roots[i]));
    return found || *path != '.' ? found : find_below(json, path + 1);
}

void followed_message_clear(struct followed_message *message)
{
    free(message->text);
    json_decref(message->json);
    *message = (struct followed_message){0};
}

static const char *text_of(struct followed_message *message)
{
    if (!message->is_decoded)
        message->text =
            decode_text(message->payload, message->length, MAX_FOLLOWED_PAYLOAD, &message->fault);
    message->is_decoded = true;
    return message->text;
}

static json_t *json_of(struct followed_message *message)
{
    if (!message->is_parsed)
        message->json = decode_json(message->text, 0, REPAIR_ALL, &message->fault);
    message->is_parsed = true;
    return message->json;
}

static bool starts_with_any(const char *text, const char *characters)
{
    text += strspn(text, JSON_WHITESPACE);
    return *text && strchr(characters, *text);
}

/* A string must be spelt the same, as ids such as "007" are. */
static bool has_value(const json_t *field, const char *wanted)
{
    char *text = scalar_text(field);
    bool is_same =
        text && (json_is_string(field) ? strcmp(text, wanted) == 0
                                       : text_is_word(text, wanted) || same_number(text, wanted));
    free(text);
    return is_same;
}

static enum pick match(const struct pair_list *pairs, json_t *json, struct cause *cause)
{
    for (const struct pair *pair = pairs->items; pair < pairs->items + pairs->count; pair++) {
        const json_t *field = path_find(json, pair->left);
        if (field && has_value(field, pair->right))
            continue;
        char *text = field ? scalar_text(field) : NULL;
        if (text)
            refuse(cause, "%s is \"%.*s\", not \"%s\"", pair->left, utf8_fit(text, 60), text,
                   pair->right);
        else
            refuse(cause, "the message has no value \"%s\"", pair->left);
        free(text);
        return PICK_NO_MATCH;
    }
    return PICK_READING;
}

static enum pick take(char *text, char **reading, struct cause *cause)
{
    if (check_text_length(text, "the text", cause) < 0) {
        free(text);
        return PICK_REFUSED;
    }
    *reading = text;
    return PICK_READING;
}

/* Some devices send even a lone word as JSON, with its quotes. */
static enum pick pick_whole(struct followed_message *message, char **reading, struct cause *cause)
{
    const json_t *json = starts_with_any(message->text, "\"") ? json_of(message) : NULL;
    enum pick result = take(json ? scalar_text(json) : xstrdup(message->text), reading, cause);
    if (result == PICK_REFUSED && starts_with_any(message->text, "{["))
        cause_add(cause, "; pick one field with 'json'");
    return result;
}

static enum pick pick_field(json_t *json, const char *path, char **reading, struct cause *cause)
{
    const json_t *field = path_find(json, path);
    if (!field) {
        refuse(cause, "the message has no field \"%s\"", path);
        return PICK_NO_FIELD;
    }
    char *text = scalar_text(field);
    if (text)
        return take(text, reading, cause);
    /* It is not quoted, as that would cost every page a pass over a list of any length. */
    refuse(cause, "%s must be a number or a string, not %s", path,
           json_is_array(field) ? "a list; add an index, such as [0]"
                                : "an object; add a dot and the name of a field");
    return PICK_REFUSED;
}

/* Where several senders share a filter, a plain word such as "online" is no fault. */
static enum pick refuse_as_not_json(const struct follow_layout *follow,
                                    const struct followed_message *message, struct cause *cause)
{
    *cause = message->fault;
    if (starts_with_any(message->text, "{["))
        return PICK_REFUSED;
    if (follow->match.count)
        return PICK_NO_MATCH;
    return follow->has_wildcard ? PICK_NO_FIELD : PICK_REFUSED;
}

enum pick pick_reading(const struct follow_layout *follow, struct followed_message *message,
                       char **reading, struct cause *cause)
{
    *reading = NULL;
    const char *text = text_of(message);
    if (!text) {
        *cause = message->fault;
        return PICK_REFUSED;
    }
    /* A device that speaks JSON may have its topic cleared, or say a bare "unavailable". */
    if (message->length == 0 ||
        (!follow->match.count && (!follow->json_path || !*text || reading_is_missing(text))))
        return pick_whole(message, reading, cause);
    json_t *json = json_of(message);
    if (!json)
        return refuse_as_not_json(follow, message, cause);
    if (follow->match.count && match(&follow->match, json, cause) == PICK_NO_MATCH)
        return PICK_NO_MATCH;
    return follow->json_path ? pick_field(json, follow->json_path, reading, cause)
                             : pick_whole(message, reading, cause);
}
