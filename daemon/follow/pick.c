#include "follow/pick.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "follow/decode.h"
#include "follow/path.h"
#include "follow/reading.h"
#include "protocol/limits.h"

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

static enum pick take(char *text, const char *name, char **reading, struct cause *cause)
{
    if (check_text_length(text, name, cause) < 0) {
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
    enum pick result =
        take(json ? scalar_text(json) : xstrdup(message->text), "the text", reading, cause);
    if (result == PICK_REFUSED && starts_with_any(message->text, "{[")) {
        struct cause length = *cause;
        refuse(cause, "%s; pick one field with 'json'", length.text);
    }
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
        return take(text, "the text", reading, cause);
    refuse_json(field, path, "a number or a string", cause);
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
    /* A device that speaks JSON may still say a bare "unavailable", or have its topic cleared. */
    if (!follow->match.count && (!follow->json_path || !*text || reading_is_missing(text)))
        return pick_whole(message, reading, cause);
    json_t *json = json_of(message);
    if (!json)
        return refuse_as_not_json(follow, message, cause);
    if (follow->match.count && match(&follow->match, json, cause) == PICK_NO_MATCH)
        return PICK_NO_MATCH;
    return follow->json_path ? pick_field(json, follow->json_path, reading, cause)
                             : pick_whole(message, reading, cause);
}
