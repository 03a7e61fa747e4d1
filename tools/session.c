#include "session.h"

#include <errno.h>
#include <jansson.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "connect.h"
#include "output.h"
#include "topic.h"

/* A broker whose queue for this client is full may drop its answers too. */
#define ASK_AGAIN_AFTER SECOND
/* Some brokers never answer an UNSUBSCRIBE that has nothing to remove. */
#define UNSUBSCRIBE_TIMEOUT (200 * MILLISECOND)

struct session {
    const struct settings *settings;
    struct mosquitto *handle;
    bool is_mqtt5;
    receiver *receive;
    void *context;
    char *address;
    struct cause disconnect_reason;
    int status;
    json_t *unanswered; /* the set of the ids of subscriptions and messages */
    int repeated_sync_id;
    enum {
        SYNC_UNTRIED,
        SYNC_BY_UNSUBSCRIBE,
        SYNC_BY_SUBSCRIBE
    } sync_method;
    char *sync_topic; /* one topic of the first subscription, so the login may read it */
    int64_t last_replay;
    bool is_forbidden, is_subscription_refused;
};

static void set_unanswered(struct session *session, int id, bool is_unanswered)
{
    char key[16];
    snprintf(key, sizeof key, "%d", id);
    if (is_unanswered)
        json_object_set(session->unanswered, key, json_true());
    else
        json_object_del(session->unanswered, key);
}

static void take_answer(struct session *session, int id)
{
    set_unanswered(session, id, false);
    if (id == session->repeated_sync_id)
        json_object_clear(session->unanswered);
}

static void on_message(struct mosquitto *handle, void *context,
                       const struct mosquitto_message *message)
{
    (void)handle;
    struct session *session = context;
    struct received received = {
        .topic = topic_below(message->topic, session->settings->prefix),
        .payload = message->payload ? message->payload : "",
        .length = message->payloadlen,
        .is_replayed = message->retain,
    };
    if (received.is_replayed)
        session->last_replay = monotonic_now();
    if (received.topic)
        session->receive(session->context, &received);
    errno = 0; /* left at EAGAIN, it would strand messages that TLS has buffered */
}

static void on_subscribe(struct mosquitto *handle, void *context, int id, int count,
                         const int *granted)
{
    (void)handle;
    struct session *session = context;
    take_answer(session, id);
    session->is_subscription_refused |= count < 1 || granted[0] >= MQTT_RC_UNSPECIFIED;
}

static void on_unsubscribe(struct mosquitto *handle, void *context, int id)
{
    (void)handle;
    struct session *session = context;
    take_answer(session, id);
    session->sync_method = SYNC_BY_UNSUBSCRIBE;
}

static void on_publish(struct mosquitto *handle, void *context, int id, int reason,
                       const mosquitto_property *properties)
{
    (void)handle, (void)properties;
    struct session *session = context;
    set_unanswered(session, id, false);
    session->is_forbidden |= reason >= MQTT_RC_UNSPECIFIED;
}

static void on_disconnect(struct mosquitto *handle, void *context, int reason,
                          const mosquitto_property *properties)
{
    (void)handle;
    if (reason >= MQTT_RC_UNSPECIFIED)
        describe_disconnect(&((struct session *)context)->disconnect_reason, reason, properties);
}

static int turn(struct session *session, int64_t deadline, int fd)
{
    struct pollfd watched[] = {
        {.fd = mosquitto_socket(session->handle),
         .events = mosquitto_want_write(session->handle) ? POLLIN | POLLOUT : POLLIN},
        {.fd = fd, .events = POLLIN},
    };
    int64_t delay = later(0, earlier(deadline - monotonic_now(), SECOND));
    poll(watched, ARRAY_LENGTH(watched), (int)((delay + MILLISECOND - 1) / MILLISECOND));
    return mosquitto_loop(session->handle, 0, 1);
}

int session_open(struct session **opened, const struct settings *settings, receiver *receive,
                 void *context)
{
    mosquitto_lib_init();
    struct session *session = *opened = xcalloc(1, sizeof *session);
    *session = (struct session){.settings = settings, .receive = receive, .context = context};
    session->unanswered = allocated(json_object());
    struct login_result login;
    session->status = connect_to_broker(settings, &login, &session->address);
    if (session->status)
        return session->status;
    struct mosquitto *handle = session->handle = login.client;
    session->is_mqtt5 = login.is_mqtt5;
    mosquitto_threaded_set(handle, false);
    mosquitto_user_data_set(handle, session);
    mosquitto_message_callback_set(handle, on_message);
    mosquitto_subscribe_callback_set(handle, on_subscribe);
    mosquitto_unsubscribe_callback_set(handle, on_unsubscribe);
    mosquitto_publish_v5_callback_set(handle, on_publish);
    mosquitto_disconnect_v5_callback_set(handle, on_disconnect);
    return 0;
}

void session_close(struct session *session)
{
    if (!session)
        return;
    if (!session->status)
        mosquitto_disconnect(session->handle);
    mosquitto_destroy(session->handle);
    mosquitto_lib_cleanup();
    json_decref(session->unanswered);
    free(session->sync_topic);
    free(session->address);
    free(session);
}

static int note_result(struct session *session, int code)
{
    const char *reason = session->disconnect_reason.text;
    if ((code || *reason) && !session->status)
        session->status = complain(EXIT_NO_BROKER, "lost the broker at %s: %s", session->address,
                                   *reason ? reason : mosquitto_strerror(code));
    return session->status;
}

/* At QoS 0 a broker keeps no state for a subscription, and holds nothing back for an answer. */
void session_subscribe(struct session *session, const char *scope, const char *leaf)
{
    char *base = topic_join(session->settings->prefix, scope), *filter = topic_join(base, leaf);
    free(base);
    int id = 0;
    note_result(session, mosquitto_subscribe(session->handle, &id, filter, 0));
    set_unanswered(session, id, true);
    if (!session->sync_topic) {
        session->sync_topic = xstrdup(filter);
        for (char *wildcard = session->sync_topic; (wildcard = strpbrk(wildcard, "+#"));)
            *wildcard = '-';
    }
    free(filter);
}

/* A needless request is one more round trip. Unlike a message, it needs no right to publish. */
static int ask_for_answer(struct session *session)
{
    int id = 0;
    note_result(session,
                session->sync_method == SYNC_BY_SUBSCRIBE
                    ? mosquitto_subscribe(session->handle, &id, session->sync_topic, 0)
                    : mosquitto_unsubscribe(session->handle, &id, session->settings->prefix));
    set_unanswered(session, id, true);
    return id;
}

static bool lacks_only_first_unsuback(const struct session *session)
{
    return session->sync_method == SYNC_UNTRIED && session->sync_topic &&
           json_object_size(session->unanswered) == 1;
}

/* The time limit starts anew with each retained message, so a slow link may take its time. */
static void await_answers(struct session *session)
{
    int64_t began = monotonic_now(), asked = began;
    while (!session->status && json_object_size(session->unanswered)) {
        int64_t deadline = later(began, session->last_replay) + session->settings->timeout;
        int64_t again =
            session->last_replay > asked ? session->last_replay + ASK_AGAIN_AFTER : NEVER;
        if (lacks_only_first_unsuback(session))
            again = later(asked, session->last_replay) + UNSUBSCRIBE_TIMEOUT;
        int64_t now = monotonic_now();
        if (now >= deadline)
            return;
        if (now < again) {
            session_wait(session, earlier(deadline, again), -1);
        } else {
            if (lacks_only_first_unsuback(session))
                session->sync_method = SYNC_BY_SUBSCRIBE;
            session->repeated_sync_id = ask_for_answer(session);
            asked = now;
        }
    }
}

int session_sync(struct session *session)
{
    ask_for_answer(session);
    await_answers(session);
    if (!session->status && session->is_subscription_refused)
        session->status = complain(EXIT_FORBIDDEN, "the broker does not let this login read %s/#",
                                   session->settings->prefix);
    if (!session->status && json_object_size(session->unanswered))
        session->status =
            complain(EXIT_NO_BROKER, "the broker at %s stopped answering", session->address);
    return session->status;
}

/*
 * In MQTT 5 the acknowledgement says whether we may publish. In 3.1.1 it says nothing, and QoS 0
 * is the likelier to keep messages on different topics in order.
 */
void session_command(struct session *session, const char *scope, const char *path,
                     const char *payload)
{
    char *base = topic_join(session->settings->prefix, scope);
    char *topic = topic_of_command(base, path);
    free(base);
    int id = 0;
    note_result(session, mosquitto_publish(session->handle, &id, topic, (int)strlen(payload),
                                           payload, session->is_mqtt5 ? 1 : 0, false));
    set_unanswered(session, id, session->is_mqtt5);
    free(topic);
}

bool session_is_forbidden(const struct session *session)
{
    return session->is_forbidden;
}

int session_wait(struct session *session, int64_t deadline, int fd)
{
    return session->status ? session->status : note_result(session, turn(session, deadline, fd));
}
