/* The first steps of following a topic, `match` and `json`: from a message to a reading. */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "config/follow_layout.h"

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
};

/*
 * Sets `reading`, which the caller frees, or else the cause. An empty reading means that the topic
 * was cleared.
 */
enum pick pick_reading(const struct follow_layout *follow, struct followed_message *message,
                       char **reading, struct cause *cause);
