/* The first steps of a value, `match`, `json` and `extract`: from a message to a reading. */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "config/value_layout.h"

/*
 * A message for any number of followers. Set `payload` and `length` and leave the rest zero: it is
 * decoded and parsed at most once, when a follower first needs that.
 */
struct followed_message {
    const char *payload;
    size_t length;
    bool is_decoded, is_parsed;
    char *text;         /* NULL if it cannot be decoded */
    json_t *json;       /* NULL if it cannot be parsed */
    struct cause fault; /* why either is NULL */
};

void followed_message_clear(struct followed_message *message);

enum pick {
    PICK_READING,
    PICK_NO_MATCH, /* it is about something else */
    PICK_NO_FIELD, /* many devices send only the fields that have changed */
    PICK_REFUSED,
    PICK_FAILED, /* past a limit, so what the message says is not known */
};

#define KEPT_JSON_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(15))

/*
 * Sets the cause unless it returns PICK_READING. Sets `reading`, which the caller releases, to NULL
 * if the value stays as it was, or else to one of:
 *
 *   a string             the text that was picked; empty if the topic was cleared
 *   null                 a missing value
 *   false                nothing to show, by `absent = skip`
 *   a list or an object  for an expression
 */
enum pick pick_reading(const struct value_layout *steps, struct followed_message *message,
                       json_t **reading, struct cause *cause);
/* Whether its reading may be a list or an object. */
bool takes_json(const struct value_layout *steps);
