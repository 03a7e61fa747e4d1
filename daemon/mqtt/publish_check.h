/* Notices when the broker does not take what the daemon publishes, and says so once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/cause.h"

#define MAX_CHECKED 32

struct checked_message {
    char *topic; /* NULL for a free place */
    size_t length;
    int message_id;
};

/* It outlives a connection. Zeros are its start. */
struct publish_check {
    struct checked_message unanswered[MAX_CHECKED];
    size_t largest_sent;
    bool refusal_ends_connection;
    char *problem_topic; /* or NULL */
    struct cause problem, logged;
};

void publish_check_clear(struct publish_check *check);
/* Forgets the problem, because all that is retained will be published again. */
void publish_check_start_over(struct publish_check *check);

/*
 * A broker drops a QoS 0 message that is too large in silence. Returns true for one that is larger
 * than any before it: under MQTT 5, sending that at QoS 1 brings the broker's verdict.
 */
bool publish_check_wants_answer(struct publish_check *check, size_t length);
/* For each message at QoS 1. */
void publish_check_sent(struct publish_check *check, const char *topic, size_t length,
                        int message_id);
void publish_check_answered(struct publish_check *check, int message_id, int reason);
/* `by_protocol_error` is how newer libmosquitto meets the verdict "too large". */
void publish_check_disconnected(struct publish_check *check, bool by_protocol_error);

void publish_check_note_refused(struct publish_check *check, const char *topic, size_t length,
                                const char *why, bool is_too_large);
/* "", or what was refused and what to do. */
const char *publish_check_problem(const struct publish_check *check);
