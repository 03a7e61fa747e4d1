#include "broker/session.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"

/* A broker whose queue for this client is full may drop its answers too. */
#define ASK_AGAIN_AFTER SECOND
/* Some brokers never answer an UNSUBSCRIBE that has nothing to remove. */
#define UNSUBSCRIBE_TIMEOUT (200 * MILLISECOND)

static void set_unanswered(struct broker_session *session, int id, bool is_unanswered)
{
    char key[16];
    snprintf(key, sizeof key, "%d", id);
    if (is_unanswered)
        json_object_set(session->unanswered, key, json_true());
    else
        json_object_del(session->unanswered, key);
}

static void take_answer(struct broker_session *session, int id)
{
    set_unanswered(session, id, false);
    if (id == session->repeated_sync_id)
        json_object_clear(session->unanswered);
}

static void on_message(struct mosquitto *handle, void *context,
                       const struct mosquitto_message *message)
{
    (void)handle;
    struct broker_session *session = context;
    struct received received = {
        .topic = message->topic,
        .payload = message->payload ? message->payload : "",
        .length = message->payloadlen,
        .is_replayed = message->retain,
    };
    if (received.is_replayed)
        session->last_replay = monotonic_now();
    session->receive(session->context, &received);
    errno = 0; /* left at EAGAIN, it would strand messages that TLS has buffered */
}

static void on_subscribe(struct mosquitto *handle, void *context, int id, int count,
                         const int *granted)
{
    (void)handle;
    struct broker_session *session = context;
    take_answer(session, id);
    session->refused_subscription |= count < 1 || granted[0] >= MQTT_RC_UNSPECIFIED;
}

static void on_unsubscribe(struct mosquitto *handle, void *context, int id)
{
    (void)handle;
    struct broker_session *session = context;
    take_answer(session, id);
    session->sync_method = SYNC_BY_UNSUBSCRIBE;
}

static void on_publish(struct mosquitto *handle, void *context, int id, int reason,
                       const mosquitto_property *properties)
{
    (void)handle, (void)properties;
    struct broker_session *session = context;
    set_unanswered(session, id, false);
    session->refused_message |= reason >= MQTT_RC_UNSPECIFIED;
}

static void on_disconnect(struct mosquitto *handle, void *context, int reason,
                          const mosquitto_property *properties)
{
    (void)handle;
    if (reason >= MQTT_RC_UNSPECIFIED)
        describe_disconnect(&((struct broker_session *)context)->loss, reason, properties);
}

void broker_session_begin(struct broker_session *session, struct mosquitto *handle)
{
    session->handle = handle;
    session->unanswered = allocated(json_object());
    mosquitto_threaded_set(handle, false);
    mosquitto_user_data_set(handle, session);
    mosquitto_message_callback_set(handle, on_message);
    mosquitto_subscribe_callback_set(handle, on_subscribe);
    mosquitto_unsubscribe_callback_set(handle, on_unsubscribe);
    mosquitto_publish_v5_callback_set(handle, on_publish);
    mosquitto_disconnect_v5_callback_set(handle, on_disconnect);
}

void broker_session_end(struct broker_session *session)
{
    if (session->handle && !*session->loss.text)
        mosquitto_disconnect(session->handle);
    mosquitto_destroy(session->handle);
    json_decref(session->unanswered);
    free(session->sync_topic);
}

static void note_result(struct broker_session *session, int code)
{
    if (code && !*session->loss.text)
        snprintf(session->loss.text, sizeof session->loss.text, "%s", mosquitto_strerror(code));
}

void broker_session_subscribe(struct broker_session *session, const char *filter, int qos)
{
    int id = 0;
    note_result(session, mosquitto_subscribe(session->handle, &id, filter, qos));
    set_unanswered(session, id, true);
    if (!session->sync_topic) {
        session->sync_topic = xstrdup(filter);
        for (char *wildcard = session->sync_topic; (wildcard = strpbrk(wildcard, "+#"));)
            *wildcard = '-';
    }
}

void broker_session_publish(struct broker_session *session, const char *topic, const char *payload,
                            int qos)
{
    int id = 0;
    note_result(session, mosquitto_publish(session->handle, &id, topic, (int)strlen(payload),
                                           payload, qos, false));
    set_unanswered(session, id, qos > 0);
}

void broker_session_wait(struct broker_session *session, int64_t deadline, int fd)
{
    if (*session->loss.text)
        return;
    struct pollfd watched[] = {
        {.fd = mosquitto_socket(session->handle),
         .events = mosquitto_want_write(session->handle) ? POLLIN | POLLOUT : POLLIN},
        {.fd = fd, .events = POLLIN},
    };
    int64_t delay = deadline - monotonic_now();
    delay = MAX(0, MIN(delay, SECOND));
    poll(watched, ARRAY_LENGTH(watched), (int)((delay + MILLISECOND - 1) / MILLISECOND));
    note_result(session, mosquitto_loop(session->handle, 0, 1));
}

/* A needless request is one more round trip. Unlike a message, it needs no right to publish. */
static int ask_for_answer(struct broker_session *session)
{
    int id = 0;
    note_result(session, session->sync_method == SYNC_BY_SUBSCRIBE
                             ? mosquitto_subscribe(session->handle, &id, session->sync_topic, 0)
                             : mosquitto_unsubscribe(session->handle, &id, session->unused_filter));
    set_unanswered(session, id, true);
    return id;
}

/* The time limit starts anew with each retained message, so a slow link may take its time. */
static void await_answers(struct broker_session *session, bool may_ask_again)
{
    int64_t began = monotonic_now(), asked = began;
    while (!*session->loss.text && !session->is_silent && json_object_size(session->unanswered)) {
        bool lacks_only_first_unsuback = session->sync_method == SYNC_UNTRIED &&
                                         session->sync_topic &&
                                         json_object_size(session->unanswered) == 1;
        int64_t deadline = later(began, session->last_replay) + session->timeout, again = NEVER;
        if (may_ask_again && lacks_only_first_unsuback)
            again = later(asked, session->last_replay) + UNSUBSCRIBE_TIMEOUT;
        else if (may_ask_again && session->last_replay > asked)
            again = session->last_replay + ASK_AGAIN_AFTER;
        int64_t now = monotonic_now();
        if (now >= deadline) {
            session->is_silent = true;
        } else if (now < again) {
            broker_session_wait(session, earlier(deadline, again), -1);
        } else {
            if (lacks_only_first_unsuback)
                session->sync_method = SYNC_BY_SUBSCRIBE;
            session->repeated_sync_id = ask_for_answer(session);
            asked = now;
        }
    }
}

void broker_session_await_answers(struct broker_session *session)
{
    await_answers(session, false);
}

void broker_session_sync(struct broker_session *session)
{
    ask_for_answer(session);
    await_answers(session, true);
}
