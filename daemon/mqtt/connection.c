#include "mqtt/connection.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "base/log.h"
#include "base/memory.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "mqtt/inbox.h"
#include "mqtt/late_will.h"
#include "mqtt/retained_read.h"

/* In a flood, keys and timers get a turn after this many packets. */
#define READS_PER_TURN 256
#define KEEPALIVE_CHECKS 6
#define SUBSCRIBE_TIMEOUT (30 * SECOND)
#define FINAL_STATUS_TIMEOUT (400 * MILLISECOND)
/* The id of a message for a connection that has just broken. No acknowledgement has it. */
#define NEVER_ANSWERED (-1)

struct mqtt_connection {
    struct login_result login;
    struct mqtt_connection_owner owner;
    struct subscriptions *subscriptions;
    struct inbox *inbox;
    struct retained_read *retained_read;
    void (*read_done)(void *context);
    void *read_context;
    sd_event_source *socket;
    struct timer *keepalive, *more_to_read;
    struct late_will *late_will;
    unsigned packets_heard;
    int64_t heard_at;
    int online_id, final_status_id; /* the first and last status, until they are acknowledged */
    struct cause problem;           /* as the owner was last told */
    struct cause disconnect_reason; /* from the broker's DISCONNECT */
    bool has_sent_online, is_established, congested, was_full, reading, writing, corked, closing;
};

/* A callback that leaves errno at EAGAIN makes libmosquitto strand buffered TLS records. */
static void end_callback(struct mqtt_connection *connection)
{
    connection->packets_heard++;
    connection->heard_at = monotonic_now();
    errno = 0;
}

static int publish_online(struct mqtt_connection *connection)
{
    connection->has_sent_online = true;
    return mqtt_connection_publish(connection, connection->owner.status_topic, "online",
                                   PUBLISH_RETAINED | PUBLISH_QOS1);
}

static void on_repeat_online(void *context)
{
    publish_online(context);
}

static void go_online_if_ready(struct mqtt_connection *connection)
{
    if (!connection->has_sent_online && !connection->closing &&
        subscriptions_waiting_since(connection->subscriptions) == NEVER &&
        !retained_read_is_running(connection->retained_read))
        connection->online_id = publish_online(connection);
}

static void deliver(void *context, const struct message *message)
{
    struct mqtt_connection *connection = context;
    if (connection->is_established && strcmp(message->topic, connection->owner.status_topic) == 0 &&
        strcmp(message->payload, "offline") == 0)
        late_will_seen(connection->late_will);
    connection->owner.handlers->message(connection->owner.context, message);
    retained_read_note_message(connection->retained_read, message);
}

static void on_replays_have_ids(void *context)
{
    const struct mqtt_connection *connection = context;
    log_debug("this broker marks a replay like a live message: using plain subscriptions");
    subscriptions_drop_ids(connection->subscriptions);
}

static void on_read_finished(void *context)
{
    struct mqtt_connection *connection = context;
    connection->read_done(connection->read_context);
    go_online_if_ready(connection);
}

static void subscribe_for_read(void *context, const char *topic)
{
    mqtt_connection_subscribe(context, topic, (struct subscription_options){0});
}

static void on_missing(void *context, const char *topic, size_t length)
{
    const struct mqtt_connection *connection = context;
    if (length)
        publish_check_note_refused(connection->owner.publish_check, topic, length,
                                   "it never came back", false);
    else
        publish_check_note_taken(connection->owner.publish_check, topic);
}

static const struct inbox_handlers inbox_handlers = {deliver, on_replays_have_ids};
static const struct retained_read_handlers read_handlers = {on_read_finished, subscribe_for_read,
                                                            on_missing};

static void on_message(struct mosquitto *client, void *context,
                       const struct mosquitto_message *received,
                       const mosquitto_property *properties)
{
    (void)client;
    struct mqtt_connection *connection = context;
    if (!connection->closing && received->topic)
        inbox_take(connection->inbox, received, properties);
    end_callback(connection);
}

static void set_cork(struct mqtt_connection *connection, bool corked)
{
    connection->corked = corked;
    setsockopt(mosquitto_socket(connection->login.client), IPPROTO_TCP, TCP_CORK, &(int){corked},
               sizeof(int));
}

static void establish(struct mqtt_connection *connection)
{
    connection->online_id = 0;
    connection->is_established = true;
    connection->owner.established(connection->owner.mqtt, &connection->login);
    /* The probe's two packets must arrive together, or a quick replay would slip between them. */
    set_cork(connection, true);
    inbox_expect_probe(connection->inbox, connection->owner.status_topic);
    subscriptions_add_probe(connection->subscriptions, connection->owner.status_topic);
    connection->owner.handlers->drained(connection->owner.context);
}

static void on_published(struct mosquitto *client, void *context, int message_id, int reason,
                         const mosquitto_property *properties)
{
    (void)client, (void)properties;
    struct mqtt_connection *connection = context;
    if (connection->writing) /* a QoS 0 message left, which is no acknowledgement */
        return;
    if (message_id == connection->online_id && !connection->closing)
        establish(connection);
    if (message_id == connection->final_status_id)
        connection->final_status_id = 0;
    publish_check_answered(connection->owner.publish_check, message_id, reason);
    connection->owner.handlers->acknowledged(connection->owner.context, message_id,
                                             reason < MQTT_RC_UNSPECIFIED);
    end_callback(connection);
}

static void on_subscribed(struct mosquitto *client, void *context, int message_id, int count,
                          const int *granted)
{
    (void)client;
    struct mqtt_connection *connection = context;
    if (!connection->closing) {
        const char *filter = subscriptions_confirm(connection->subscriptions, message_id,
                                                   count > 0 ? granted[0] : MQTT_RC_UNSPECIFIED);
        if (filter)
            retained_read_note_granted(connection->retained_read, filter);
        if (subscriptions_waiting_since(connection->subscriptions) == NEVER)
            retained_read_note_all_answered(connection->retained_read);
        go_online_if_ready(connection);
    }
    end_callback(connection);
}

/* The library also calls this with its own error codes, which are all below MQTT's failures. */
static void on_disconnected(struct mosquitto *client, void *context, int reason,
                            const mosquitto_property *properties)
{
    (void)client;
    struct mqtt_connection *connection = context;
    if (reason >= MQTT_RC_UNSPECIFIED)
        describe_disconnect(&connection->disconnect_reason, reason, properties);
}

/* Returns false if the connection was lost, and is therefore freed. */
static bool survives(struct mqtt_connection *connection, int result)
{
    if (!result && mosquitto_socket(connection->login.client) >= 0)
        return true;
    struct cause why = connection->disconnect_reason;
    bool is_silent = result == MOSQ_ERR_KEEPALIVE ||
                     (result == MOSQ_ERR_ERRNO &&
                      (errno == ETIMEDOUT || errno == EHOSTUNREACH || errno == ENETUNREACH));
    enum connection_end end = why.text[0] ? END_EXPLAINED : is_silent ? END_SILENT : END_HUNG_UP;
    bool is_closed = !result || result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_NO_CONN;
    if (end != END_EXPLAINED)
        refuse(&why, "%s",
               result == MOSQ_ERR_KEEPALIVE ? "it went silent"
               : result == MOSQ_ERR_ERRNO   ? strerror(errno)
               : is_closed                  ? "it closed the connection"
                                            : mosquitto_strerror(result));
    if (result == MOSQ_ERR_PROTOCOL || result == MOSQ_ERR_MALFORMED_PACKET)
        publish_check_disconnected(connection->owner.publish_check, true);
    connection->owner.lost(connection->owner.mqtt, why.text, end);
    return false;
}

static int write_packets(struct mqtt_connection *connection)
{
    struct mosquitto *client = connection->login.client;
    connection->writing = true;
    int result = mosquitto_want_write(client) ? mosquitto_loop_write(client, 1) : MOSQ_ERR_SUCCESS;
    connection->writing = false;
    return result;
}

static int read_packet(struct mqtt_connection *connection)
{
    connection->reading = true;
    errno = 0;
    int result = mosquitto_loop_read(connection->login.client, 1);
    connection->reading = false;
    return result;
}

/* Returns false if the connection was lost. */
static bool read_packets(struct mqtt_connection *connection)
{
    for (unsigned i = 0; i < READS_PER_TURN; i++) {
        unsigned heard = connection->packets_heard;
        int result = read_packet(connection);
        bool is_drained = errno == EAGAIN && heard == connection->packets_heard;
        if (!survives(connection, result))
            return false;
        if (is_drained)
            return true;
    }
    /* The rest may sit in the TLS buffer, where epoll cannot see it. */
    timer_set(connection->more_to_read, 0);
    return true;
}

static void on_more_to_read(void *context)
{
    read_packets(context);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)fd;
    struct mqtt_connection *connection = context;
    /* A full socket has room again only if the other end has taken something. */
    if (events & EPOLLOUT && connection->was_full)
        connection->heard_at = monotonic_now();
    if (events & ~EPOLLOUT)
        read_packets(connection);
    return 0;
}

static bool update_problem(struct mqtt_connection *connection)
{
    const char *problem = subscriptions_problem(connection->subscriptions);
    if (!*problem)
        problem = publish_check_problem(connection->owner.publish_check);
    bool has_changed = strcmp(problem, connection->problem.text) != 0;
    if (has_changed)
        refuse(&connection->problem, "%s", problem);
    return has_changed;
}

/* Runs before each wait: what was published inside a callback has only been queued. */
static int flush(sd_event_source *source, void *context)
{
    struct mqtt_connection *connection = context;
    struct mosquitto *client = connection->login.client;
    if (!survives(connection, write_packets(connection)))
        return 0;
    if (connection->corked)
        set_cork(connection, false);
    connection->was_full = mosquitto_want_write(client);
    bool has_drained = connection->congested && !connection->was_full;
    connection->congested &= !has_drained;
    if (update_problem(connection) || has_drained)
        connection->owner.handlers->drained(connection->owner.context);
    connection->congested = mosquitto_want_write(client);
    return sd_event_source_set_io_events(source, EPOLLIN | (connection->congested ? EPOLLOUT : 0));
}

static bool has_unread_bytes(const struct mqtt_connection *connection)
{
    struct pollfd socket = {.fd = mosquitto_socket(connection->login.client), .events = POLLIN};
    return poll(&socket, 1, 0) > 0;
}

static void check_keepalive(void *context)
{
    struct mqtt_connection *connection = context;
    int64_t now = monotonic_now();
    int64_t interval = later(connection->login.keepalive / KEEPALIVE_CHECKS, SECOND);
    timer_set(connection->keepalive, now + interval);
    /* After a long reload, an answer may only be unread. */
    if (now - connection->heard_at > interval && has_unread_bytes(connection) &&
        !read_packets(connection))
        return;
    if (now - subscriptions_waiting_since(connection->subscriptions) > SUBSCRIBE_TIMEOUT)
        connection->owner.lost(connection->owner.mqtt, "it did not answer a subscription",
                               END_SILENT);
    else
        survives(connection, mosquitto_loop_misc(connection->login.client));
}

struct mqtt_connection *mqtt_connection_open(sd_event *event, const struct login_result *login,
                                             const struct mqtt_connection_owner *owner)
{
    struct mqtt_connection *connection = xcalloc(1, sizeof *connection);
    connection->login = *login;
    connection->owner = *owner;
    connection->heard_at = monotonic_now();
    connection->subscriptions = subscriptions_new(event, login);
    connection->inbox = inbox_new(event, &inbox_handlers, connection);
    connection->retained_read = retained_read_new(event, &read_handlers, connection);
    mosquitto_user_data_set(login->client, connection);
    mosquitto_message_v5_callback_set(login->client, on_message);
    mosquitto_publish_v5_callback_set(login->client, on_published);
    mosquitto_subscribe_callback_set(login->client, on_subscribed);
    mosquitto_disconnect_v5_callback_set(login->client, on_disconnected);

    must(sd_event_add_io(event, &connection->socket, mosquitto_socket(login->client), EPOLLIN,
                         on_socket, connection),
         "listen to the broker");
    must(sd_event_source_set_prepare(connection->socket, flush), "listen to the broker");
    connection->more_to_read = timer_new(event, on_more_to_read, connection);
    connection->late_will = late_will_new(event, on_repeat_online, connection);
    connection->keepalive = timer_new(event, check_keepalive, connection);
    timer_set(connection->keepalive, 0);
    return connection;
}

/* A clean disconnect suppresses the will, so it is only sent once the status has been taken. */
static bool send_final_status(struct mqtt_connection *connection, const char *status)
{
    struct mosquitto *client = connection->login.client;
    int64_t deadline = monotonic_now() + FINAL_STATUS_TIMEOUT;
    connection->final_status_id = mqtt_connection_publish(
        connection, connection->owner.status_topic, status, PUBLISH_RETAINED | PUBLISH_QOS1);
    if (!connection->final_status_id || mosquitto_socket(client) < 0)
        return false;
    while (connection->final_status_id) {
        int64_t left = deadline - monotonic_now();
        struct pollfd socket = {.fd = mosquitto_socket(client),
                                .events = POLLIN | (mosquitto_want_write(client) ? POLLOUT : 0)};
        if (left <= 0 || poll(&socket, 1, (int)(left / MILLISECOND)) <= 0 ||
            write_packets(connection) || read_packet(connection))
            return false;
    }
    return !mosquitto_disconnect(client) && !write_packets(connection);
}

void mqtt_connection_close(struct mqtt_connection *connection, const char *final_status)
{
    if (!connection)
        return;
    connection->closing = true;
    if (connection->corked)
        set_cork(connection, false);
    sd_event_source_disable_unref(connection->socket);
    /* Left to itself, the kernel would deliver a key press whenever the network came back. */
    if (!final_status || !send_final_status(connection, final_status))
        setsockopt(mosquitto_socket(connection->login.client), SOL_SOCKET, SO_LINGER,
                   &(struct linger){.l_onoff = 1}, sizeof(struct linger));
    mosquitto_destroy(connection->login.client);
    publish_check_disconnected(connection->owner.publish_check, false);
    retained_read_free(connection->retained_read);
    inbox_free(connection->inbox);
    subscriptions_free(connection->subscriptions);
    late_will_free(connection->late_will);
    timer_free(connection->keepalive);
    timer_free(connection->more_to_read);
    free(connection);
}

bool mqtt_connection_is_congested(const struct mqtt_connection *connection)
{
    return connection->congested;
}

bool mqtt_connection_is_established(const struct mqtt_connection *connection)
{
    return connection->is_established;
}

bool mqtt_connection_is_fully_subscribed(const struct mqtt_connection *connection)
{
    return subscriptions_are_all_granted(connection->subscriptions);
}

int64_t mqtt_connection_heard_at(const struct mqtt_connection *connection)
{
    return connection->heard_at;
}

const char *mqtt_connection_problem(const struct mqtt_connection *connection)
{
    return connection->problem.text;
}

int mqtt_connection_publish(struct mqtt_connection *connection, const char *topic,
                            const char *payload, unsigned flags)
{
    struct publish_check *check = connection->owner.publish_check;
    size_t length = strlen(payload);
    bool is_retained = flags & PUBLISH_RETAINED;
    bool is_qos1 = flags & PUBLISH_QOS1 || (connection->login.is_mqtt5 && is_retained &&
                                            publish_check_wants_answer(check, length));
    int message_id = 0;
    int result = mosquitto_publish(connection->login.client, &message_id, topic, (int)length,
                                   payload, is_qos1, is_retained);
    if (!connection->reading)
        write_packets(connection); /* flush() notices a failure */
    if (result == MOSQ_ERR_OVERSIZE_PACKET || result == MOSQ_ERR_NOT_SUPPORTED ||
        result == MOSQ_ERR_QOS_NOT_SUPPORTED)
        publish_check_note_refused(check, topic, length, mosquitto_strerror(result),
                                   result == MOSQ_ERR_OVERSIZE_PACKET);
    if (result)
        return is_connection_error(result) ? NEVER_ANSWERED : 0;
    if (is_qos1)
        publish_check_sent(check, topic, length, message_id);
    retained_read_note_published(connection->retained_read, topic, length);
    return message_id;
}

void mqtt_connection_subscribe(struct mqtt_connection *connection, const char *filter,
                               struct subscription_options options)
{
    subscriptions_add(connection->subscriptions, filter, options);
}

void mqtt_connection_unsubscribe(struct mqtt_connection *connection, const char *filter)
{
    subscriptions_remove(connection->subscriptions, filter);
}

void mqtt_connection_read_retained(struct mqtt_connection *connection, const char *topic,
                                   void (*done)(void *context), void *context)
{
    connection->read_done = done;
    connection->read_context = context;
    retained_read_start(connection->retained_read, topic);
}
