/* A conversation with the broker on the calling thread, for segpanelctl and --doctor. */
#pragma once

#include <jansson.h>

#include "broker/login.h"

struct received {
    const char *topic;
    const char *payload; /* ends in NUL */
    size_t length;
    bool is_replayed; /* retained earlier, and sent because we subscribed */
};

struct broker_session {
    /* The caller sets these before broker_session_begin(), and leaves the rest zero. */
    void (*receive)(void *context, const struct received *message);
    void *context;
    int64_t timeout;           /* for an answer */
    const char *unused_filter; /* one that is never subscribed to; only for broker_session_sync() */

    /* What went wrong so far. */
    struct cause loss; /* why the connection ended, or "" */
    bool is_silent;    /* an answer did not come in time */
    bool refused_subscription;
    bool refused_message; /* only MQTT 5 can say so */

    struct mosquitto *handle;
    json_t *unanswered; /* the set of the ids of subscriptions and messages */
    int repeated_sync_id;
    enum {
        SYNC_UNTRIED,
        SYNC_BY_UNSUBSCRIBE,
        SYNC_BY_SUBSCRIBE
    } sync_method;
    char *sync_topic; /* one topic of the first subscription, so the login may read it */
    int64_t last_replay;
};

/* Takes the handle that broker_login() gave. The session must not move afterwards. */
void broker_session_begin(struct broker_session *session, struct mosquitto *handle);
/* Also for a session that never began. */
void broker_session_end(struct broker_session *session);

/* Neither waits for the answer. */
void broker_session_subscribe(struct broker_session *session, const char *filter, int qos);
void broker_session_publish(struct broker_session *session, const char *topic, const char *payload,
                            int qos);

/* Handles traffic once. Returns at the deadline, on a signal, or when `fd` (or -1) is readable. */
void broker_session_wait(struct broker_session *session, int64_t deadline, int fd);
/* Returns once each subscription and each message at QoS 1 has its answer, or cannot get it. */
void broker_session_await_answers(struct broker_session *session);
/*
 * The same after one more round trip, so that the broker also has what went at QoS 0. Retained
 * messages may still be on their way.
 */
void broker_session_sync(struct broker_session *session);
