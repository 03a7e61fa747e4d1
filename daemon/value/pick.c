#include "value/pick.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/json_selector.h"
#include "protocol/limits.h"
#include "value/decode.h"
#include "value/reading.h"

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
 * The next five call each other, once for each level of the path, which is short.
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

static json_t *find_member(json_t *list, const struct json_selector *selector)
{
    char *path = allocated(strndup(selector->field, selector->field_length));
    char *wanted = allocated(strndup(selector->wanted, selector->wanted_length));
    json_t *found = NULL;
    for (size_t i = 0; !found && i < json_array_size(list); i++) {
        const json_t *field = find_below(json_array_get(list, i), path);
        found = field && has_value(field, wanted) ? json_array_get(list, i) : NULL;
    }
    free(path);
    free(wanted);
    return found;
}

static json_t *find_bracketed(json_t *json, const char *path)
{
    struct json_selector selector;
    if (json_is_array(json) && json_selector_read(path, &selector))
        return find_rest(find_member(json, &selector), selector.after);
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
 * Takes "a.0.b", "a[0].b", "a[-1]", "a[id=3].b" and "a['b c']", also after "$", "value_json",
 * "msg.payload" or a dot. A key may be empty or hold dots and brackets, and one that is spelt as
 * the path wins.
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

static int count_bytes(const char *bytes, size_t length, void *total)
{
    (void)bytes;
    return (*(size_t *)total += length) > MAX_KEPT_JSON ? -1 : 0;
}

static enum pick take_json(json_t *json, json_t **reading, struct cause *cause)
{
    size_t total = 0;
    if (json_dump_callback(json, count_bytes, &total, KEPT_JSON_FLAGS) < 0) {
        refuse(cause, "x would be over 64 KiB; pick a smaller part with 'json'");
        return PICK_FAILED;
    }
    *reading = json_incref(json);
    return PICK_READING;
}

/* Frees the text. */
static enum pick take_text(char *text, json_t **reading, struct cause *cause)
{
    if (check_text_length(text, "the text", cause) == 0)
        *reading = allocated(json_string(text));
    free(text);
    return *reading ? PICK_READING : PICK_REFUSED;
}

static enum pick extract(const struct value_layout *steps, const char *text, json_t **reading,
                         struct cause *cause)
{
    char *group;
    if (pattern_extract(steps->pattern, text, &group, cause) < 0)
        return PICK_FAILED;
    if (group)
        return take_text(group, reading, cause);
    refuse(cause, "the pattern does not match \"%.*s\"", utf8_fit(text, 60), text);
    return PICK_NO_FIELD;
}

/* Frees the text. */
static enum pick pick_from_text(const struct value_layout *steps, char *text, json_t **reading,
                                struct cause *cause)
{
    if (!steps->pattern)
        return take_text(text, reading, cause);
    enum pick result = extract(steps, text, reading, cause);
    free(text);
    return result;
}

/* Some devices send even a lone word as JSON, with its quotes. */
static char *whole_text(struct followed_message *message)
{
    const json_t *json = starts_with_any(message->text, "\"") ? json_of(message) : NULL;
    return json ? scalar_text(json) : xstrdup(message->text);
}

static enum pick pick_whole(const struct value_layout *steps, struct followed_message *message,
                            json_t **reading, struct cause *cause)
{
    bool may_be_json = !steps->pattern && starts_with_any(message->text, "{[");
    if (may_be_json && takes_json(steps) && json_of(message))
        return take_json(message->json, reading, cause);
    enum pick result = pick_from_text(steps, whole_text(message), reading, cause);
    if (result == PICK_REFUSED && !steps->pattern)
        cause_add(cause,
                  may_be_json ? "; pick one field with 'json'" : "; pick a part with 'extract'");
    return result;
}

static enum pick pick_field(const struct value_layout *steps, json_t *json, json_t **reading,
                            struct cause *cause)
{
    const char *path = steps->json_path;
    json_t *field = path_find(json, path);
    if (!field) {
        refuse(cause, "the message has no field \"%s\"", path);
        return PICK_NO_FIELD;
    }
    char *text = json_is_null(field) ? NULL : scalar_text(field);
    if (text)
        return pick_from_text(steps, text, reading, cause);
    if (json_is_null(field)) {
        *reading = field;
        return PICK_READING;
    }
    if (takes_json(steps))
        return take_json(field, reading, cause);
    /* It is not quoted, as that would cost every page a pass over a list of any length. */
    refuse(cause, "%s must be a number or a string, not %s", path,
           json_is_array(field) ? "a list; add an index, such as [0]"
                                : "an object; add a dot and the name of a field");
    return PICK_REFUSED;
}

/* Where several senders share a filter, a plain word such as "online" is no fault. */
static enum pick refuse_as_not_json(const struct value_layout *steps,
                                    const struct followed_message *message, struct cause *cause)
{
    *cause = message->fault;
    if (starts_with_any(message->text, "{["))
        return PICK_REFUSED;
    if (steps->match.count)
        return PICK_NO_MATCH;
    return steps->has_wildcard ? PICK_NO_FIELD : PICK_REFUSED;
}

static enum pick pick(const struct value_layout *steps, struct followed_message *message,
                      json_t **reading, struct cause *cause)
{
    const char *text = text_of(message);
    if (!text) {
        *cause = message->fault;
        return PICK_REFUSED;
    }
    /* A device that speaks JSON may have its topic cleared, or say a bare "unavailable". */
    bool picks = steps->json_path || steps->pattern;
    if (message->length == 0 ||
        (picks && !steps->match.count && (!*text || reading_is_missing(text)))) {
        *reading = *text && steps->format == FORMAT_TEXT ? json_null() : NULL;
        return *reading ? PICK_READING : take_text(xstrdup(text), reading, cause);
    }
    if (!steps->json_path && !steps->match.count)
        return pick_whole(steps, message, reading, cause);
    json_t *json = json_of(message);
    if (!json)
        return refuse_as_not_json(steps, message, cause);
    if (steps->match.count && match(&steps->match, json, cause) == PICK_NO_MATCH)
        return PICK_NO_MATCH;
    return steps->json_path ? pick_field(steps, json, reading, cause)
                            : pick_whole(steps, message, reading, cause);
}

enum pick pick_reading(const struct value_layout *steps, struct followed_message *message,
                       json_t **reading, struct cause *cause)
{
    *reading = NULL;
    enum pick result = pick(steps, message, reading, cause);
    if (result == PICK_FAILED || (result == PICK_NO_FIELD && steps->absent == ABSENT_MISSING))
        *reading = json_null();
    if (result == PICK_NO_FIELD && steps->absent == ABSENT_SKIP)
        *reading = json_false();
    return result;
}

bool takes_json(const struct value_layout *steps)
{
    return steps->origin && steps->expression && !steps->pattern;
}
