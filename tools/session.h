/*
 * One connection to the broker, on the calling thread. Topics are given without the prefix.
 * The first failure is reported on standard error, and every later call returns its exit status.
 */
#pragma once

#include "settings.h"

struct session;

struct received {
    const char *topic;   /* without the prefix */
    const char *payload; /* ends in NUL */
    size_t length;
    bool is_replayed; /* retained earlier, and sent because we subscribed */
};

typedef void receiver(void *context, const struct received *message);

/* Returns an exit status. Close the session either way. */
int session_open(struct session **opened, const struct settings *settings, receiver *receive,
                 void *context);
void session_close(struct session *session);

void session_subscribe(struct session *session, const char *scope, const char *leaf);
/*
 * Returns once the broker has answered all that was sent, so the subscriptions are in force. Their
 * retained messages may still be on their way.
 */
int session_sync(struct session *session);

/* Publishes to topic_of_command(). */
void session_command(struct session *session, const char *scope, const char *path,
                     const char *payload);
/* Whether the broker has said that this login may not send a command. Only MQTT 5 can say so. */
bool session_is_forbidden(const struct session *session);

/* Handles traffic once. Returns at the deadline, on a signal, or when `fd` (or -1) is readable. */
int session_wait(struct session *session, int64_t deadline, int fd);
