#include "mqtt/publish_check.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "broker/libmosquitto.h"

/* A smaller message is not taken for too large, unless the broker says so. */
#define SMALL_MESSAGE 512

static void forget(struct checked_message *message)
{
    free(message->topic);
    *message = (struct checked_message){0};
}

static void forget_problem(struct publish_check *check)
{
    free(check->problem_topic);
    check->problem_topic = NULL;
}

void publish_check_clear(struct publish_check *check)
{
    for (size_t i = 0; i < MAX_CHECKED; i++)
        forget(&check->unanswered[i]);
    forget_problem(check);
    *check = (struct publish_check){0};
}

void publish_check_start_over(struct publish_check *check)
{
    /* Unless asking again would end the connection. */
    if (!check->refusal_ends_connection)
        forget_problem(check);
    check->largest_sent = 0;
}

bool publish_check_wants_answer(struct publish_check *check, size_t length)
{
    if (length <= SMALL_MESSAGE || length <= check->largest_sent || check->problem_topic ||
        check->refusal_ends_connection)
        return false;
    check->largest_sent = length;
    return true;
}

void publish_check_sent(struct publish_check *check, const char *topic, size_t length,
                        int message_id)
{
    struct checked_message *message = check->unanswered;
    while (message->topic && message < check->unanswered + MAX_CHECKED - 1)
        message++;
    forget(message);
    *message = (struct checked_message){xstrdup(topic), length, message_id};
}

void publish_check_note_refused(struct publish_check *check, const char *topic, size_t length,
                                const char *why, bool is_too_large)
{
    if (check->problem_topic)
        return;
    check->problem_topic = xstrdup(topic);
    if (is_too_large || length > SMALL_MESSAGE)
        refuse(&check->problem,
               "the broker does not take the message of %zu bytes on %.200s (%s): %s its limit on "
               "a message's size (message_size_limit, max_packet_size)",
               length, topic, why, is_too_large ? "raise" : "check its ACL, and");
    else
        refuse(&check->problem,
               "the broker refused a message on %.200s (%s): check its ACL, and that it offers "
               "QoS 1 and retained messages",
               topic, why);
    if (strcmp(check->problem.text, check->logged.text) != 0)
        log_error("%s", check->problem.text);
    check->logged = check->problem;
}

void publish_check_answered(struct publish_check *check, int message_id, int reason)
{
    for (size_t i = 0; i < MAX_CHECKED; i++) {
        struct checked_message *message = &check->unanswered[i];
        if (!message->topic || message->message_id != message_id)
            continue;
        if (reason >= MQTT_RC_UNSPECIFIED)
            publish_check_note_refused(check, message->topic, message->length,
                                       mosquitto_reason_string(reason),
                                       reason == MQTT_RC_PACKET_TOO_LARGE);
        else if (same_text(message->topic, check->problem_topic))
            forget_problem(check);
        forget(message);
    }
}

void publish_check_disconnected(struct publish_check *check, bool by_protocol_error)
{
    publish_check_start_over(check);
    for (size_t i = 0; i < MAX_CHECKED; i++) {
        struct checked_message *message = &check->unanswered[i];
        if (by_protocol_error && message->length > SMALL_MESSAGE) {
            check->refusal_ends_connection = true;
            publish_check_note_refused(check, message->topic, message->length, "Packet too large",
                                       true);
        }
        forget(message);
    }
}

const char *publish_check_problem(const struct publish_check *check)
{
    return check->problem_topic ? check->problem.text : "";
}
