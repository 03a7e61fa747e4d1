#include "mqtt/client.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/socket.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "mqtt/publish_check.h"
#include "mqtt/subscriptions.h"
#include "protocol/topics.h"

/* In a flood, keys and timers come first: reading stops after this long, or after one message. */
#define READING_TIME (2 * MILLISECOND)
#define READING_PRIORITY (SD_EVENT_PRIORITY_NORMAL + 1)
#define KEEPALIVE_CHECKS 5
#define SUBSCRIBE_TIMEOUT (30 * SECOND)
#define FINAL_STATUS_TIMEOUT (400 * MILLISECOND)
/*
 * A cluster member that hung sends an earlier connection's will when it wakes, and may store it
 * seconds after delivering it. So the answer, `online`, is repeated at growing intervals. The first
 * also limits the rate, should another program answer each `online` with `offline`.
 */
#define FIRST_ONLINE_REPEAT SECOND
#define LAST_ONLINE_REPEAT (32 * SECOND)
/* The id of a message for a connection that has just broken. No acknowledgement has it. */
#define NEVER_ANSWERED (-1)

/* All zeros while there is none. */
struct connection {
    struct login_result login;
    struct subscriptions *subscriptions;
    sd_event_source *socket, *more_to_read;
    struct timer *keepalive, *repeat_online;
    int64_t heard_at, online_sent_at, online_interval;
    int online_id, final_status_id; /* the first and last status, until they are acknowledged */
    struct cause problem;           /* as the owner was last told */
    struct cause disconnect_reason; /* from the broker's DISCONNECT */
    bool is_online, has_checked_status, is_congested, was_full, has_more_to_read;
    bool is_reading, has_read_packet, is_writing, is_closing;
};

struct mqtt_client {
    sd_event *event;
    const struct layout *layout;
    const struct mqtt_client_handlers *handlers;
    void *context;
    char *node_topic, *status_topic;
    struct dialer *dialer;
    struct publish_check publish_check;
    struct connection link;
};

/* With EAGAIN libmosquitto returns after this packet. Otherwise it reads on, for any time. */
static void end_callback(struct connection *link)
{
    link->has_read_packet = true;
    link->heard_at = monotonic_now();
    errno = EAGAIN;
}

static int publish_online(struct mqtt_client *mqtt)
{
    mqtt->link.online_sent_at = monotonic_now();
    return mqtt_client_publish(mqtt, mqtt->status_topic, "online", PUBLISH_RETAINED | PUBLISH_QOS1);
}

static void repeat_online(void *context)
{
    struct mqtt_client *mqtt = context;
    struct connection *link = &mqtt->link;
    publish_online(mqtt);
    if (link->online_interval <= LAST_ONLINE_REPEAT)
        timer_set(link->repeat_online, link->online_sent_at + link->online_interval);
    link->online_interval *= 2;
}

static void on_settled(void *context)
{
    struct mqtt_client *mqtt = context;
    mqtt->handlers->subscribed(mqtt->context);
    if (!mqtt->link.online_sent_at)
        mqtt->link.online_id = publish_online(mqtt);
}

static void take_message(struct mqtt_client *mqtt, const struct message *message)
{
    struct connection *link = &mqtt->link;
    /* Until the status is checked, a stored one is from before this connection. */
    bool is_current = message->retention != SENT_FROM_STORE || link->has_checked_status;
    if (link->online_sent_at && is_current && strcmp(message->topic, mqtt->status_topic) == 0 &&
        strcmp(message->payload, "offline") == 0) {
        link->online_interval = FIRST_ONLINE_REPEAT;
        timer_set(link->repeat_online, link->online_sent_at + FIRST_ONLINE_REPEAT);
    }
    if (!subscriptions_is_copy(link->subscriptions, message))
        mqtt->handlers->message(mqtt->context, message);
    subscriptions_note_message(link->subscriptions, message);
}

static void on_message(struct mosquitto *client, void *context,
                       const struct mosquitto_message *received,
                       const mosquitto_property *properties)
{
    (void)client;
    struct mqtt_client *mqtt = context;
    const struct message message = {
        received->topic, received->payload ? received->payload : "", received->payloadlen,
        subscriptions_retention(mqtt->link.subscriptions, received->retain, properties)};
    if (!mqtt->link.is_closing && message.topic)
        take_message(mqtt, &message);
    end_callback(&mqtt->link);
}

static void on_published(struct mosquitto *client, void *context, int message_id, int reason,
                         const mosquitto_property *properties)
{
    (void)client, (void)properties;
    struct mqtt_client *mqtt = context;
    struct connection *link = &mqtt->link;
    if (link->is_writing) /* a QoS 0 message left, which is no acknowledgement */
        return;
    if (message_id == link->online_id && !link->is_closing) {
        link->online_id = 0;
        link->is_online = true;
        dialer_established(mqtt->dialer);
        mqtt->handlers->drained(mqtt->context);
    }
    if (message_id == link->final_status_id)
        link->final_status_id = 0;
    publish_check_answered(&mqtt->publish_check, message_id, reason);
    mqtt->handlers->acknowledged(mqtt->context, message_id, reason < MQTT_RC_UNSPECIFIED);
    end_callback(link);
}

static void on_subscribed(struct mosquitto *client, void *context, int message_id, int count,
                          const int *reasons)
{
    (void)client;
    struct connection *link = &((struct mqtt_client *)context)->link;
    if (!link->is_closing)
        subscriptions_take_suback(link->subscriptions, message_id, count, reasons);
    end_callback(link);
}

static void on_unsubscribed(struct mosquitto *client, void *context, int message_id)
{
    (void)client, (void)message_id;
    subscriptions_take_unsuback(((struct mqtt_client *)context)->link.subscriptions);
}

/* The library also calls this with its own error codes, which are all below MQTT's failures. */
static void on_disconnected(struct mosquitto *client, void *context, int reason,
                            const mosquitto_property *properties)
{
    (void)client;
    struct mqtt_client *mqtt = context;
    if (reason >= MQTT_RC_UNSPECIFIED)
        describe_disconnect(&mqtt->link.disconnect_reason, reason, properties);
}

static int write_packets(struct connection *link)
{
    struct mosquitto *client = link->login.client;
    link->is_writing = true;
    int result = mosquitto_want_write(client) ? mosquitto_loop_write(client, 1) : MOSQ_ERR_SUCCESS;
    link->is_writing = false;
    return result;
}

static int read_packet(struct connection *link)
{
    link->is_reading = true;
    link->has_read_packet = false;
    errno = 0;
    int result = mosquitto_loop_read(link->login.client, 1);
    link->is_reading = false;
    return result;
}

/* A clean disconnect suppresses the will, so it is only sent once the status has been taken. */
static bool send_final_status(struct mqtt_client *mqtt, const char *status)
{
    struct connection *link = &mqtt->link;
    struct mosquitto *client = link->login.client;
    int64_t deadline = monotonic_now() + FINAL_STATUS_TIMEOUT;
    link->final_status_id =
        mqtt_client_publish(mqtt, mqtt->status_topic, status, PUBLISH_RETAINED | PUBLISH_QOS1);
    if (!link->final_status_id || mosquitto_socket(client) < 0)
        return false;
    while (link->final_status_id) {
        int64_t left = deadline - monotonic_now();
        struct pollfd socket = {.fd = mosquitto_socket(client),
                                .events = POLLIN | (mosquitto_want_write(client) ? POLLOUT : 0)};
        if (left <= 0 || poll(&socket, 1, (int)(left / MILLISECOND)) <= 0 || write_packets(link) ||
            read_packet(link))
            return false;
    }
    return !mosquitto_disconnect(client) && !write_packets(link);
}

/* With no `final_status` it drops everything that is still unsent. */
static void close_connection(struct mqtt_client *mqtt, const char *final_status)
{
    struct connection *link = &mqtt->link;
    link->is_closing = true;
    sd_event_source_disable_unref(link->socket);
    sd_event_source_disable_unref(link->more_to_read);
    /* Left to itself, the kernel would deliver a key press whenever the network came back. */
    if (!final_status || !send_final_status(mqtt, final_status))
        setsockopt(mosquitto_socket(link->login.client), SOL_SOCKET, SO_LINGER,
                   &(struct linger){.l_onoff = 1}, sizeof(struct linger));
    mosquitto_destroy(link->login.client);
    publish_check_disconnected(&mqtt->publish_check, false);
    subscriptions_free(link->subscriptions);
    timer_free(link->keepalive);
    timer_free(link->repeat_online);
    *link = (struct connection){0};
}

static void lose_connection(struct mqtt_client *mqtt, const char *why, enum connection_end end)
{
    dialer_lost(mqtt->dialer, why, end);
    close_connection(mqtt, NULL);
    mqtt->handlers->disconnected(mqtt->context);
}

/* Takes a result of libmosquitto. Returns false if the connection is lost. */
static bool survives(struct mqtt_client *mqtt, int result)
{
    if (!result && mosquitto_socket(mqtt->link.login.client) >= 0)
        return true;
    bool is_silent = result == MOSQ_ERR_KEEPALIVE ||
                     (result == MOSQ_ERR_ERRNO &&
                      (errno == ETIMEDOUT || errno == EHOSTUNREACH || errno == ENETUNREACH));
    bool is_closed = !result || result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_NO_CONN;
    const char *why = result == MOSQ_ERR_KEEPALIVE ? "it went silent"
                      : is_closed                  ? "it closed the connection"
                                                   : mosquitto_strerror(result);
    if (result == MOSQ_ERR_PROTOCOL || result == MOSQ_ERR_MALFORMED_PACKET)
        publish_check_disconnected(&mqtt->publish_check, true);
    if (mqtt->link.disconnect_reason.text[0])
        lose_connection(mqtt, mqtt->link.disconnect_reason.text, END_EXPLAINED);
    else
        lose_connection(mqtt, why, is_silent ? END_SILENT : END_HUNG_UP);
    return false;
}

static int read_packets(sd_event_source *source, void *context)
{
    (void)source;
    struct mqtt_client *mqtt = context;
    struct connection *link = &mqtt->link;
    int64_t deadline = monotonic_now() + READING_TIME;
    do {
        int result = read_packet(link);
        link->has_more_to_read = errno != EAGAIN || link->has_read_packet;
        if (!survives(mqtt, result))
            return 0;
    } while (link->has_more_to_read && link->heard_at < deadline);
    /* The rest may sit in the TLS buffer, where epoll cannot see it. */
    return sd_event_source_set_enabled(link->more_to_read,
                                       link->has_more_to_read ? SD_EVENT_ONESHOT : SD_EVENT_OFF);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)fd;
    struct mqtt_client *mqtt = context;
    /* A full socket has room again only if the other end has taken something. */
    if (events & EPOLLOUT && mqtt->link.was_full)
        mqtt->link.heard_at = monotonic_now();
    return events & ~EPOLLOUT ? read_packets(source, mqtt) : 0;
}

static bool update_problem(struct mqtt_client *mqtt)
{
    struct cause *told = &mqtt->link.problem;
    const char *problem = subscriptions_problem(mqtt->link.subscriptions);
    if (!*problem)
        problem = publish_check_problem(&mqtt->publish_check);
    bool has_changed = strcmp(problem, told->text) != 0;
    if (has_changed)
        snprintf(told->text, sizeof told->text, "%s", problem);
    return has_changed;
}

/* Runs before each wait: what was published inside a callback has only been queued. */
static int flush(sd_event_source *source, void *context)
{
    struct mqtt_client *mqtt = context;
    struct connection *link = &mqtt->link;
    if (!survives(mqtt, write_packets(link)))
        return 0;
    link->was_full = mosquitto_want_write(link->login.client);
    bool has_drained = link->is_congested && !link->was_full;
    link->is_congested &= !has_drained;
    if (update_problem(mqtt) || has_drained)
        mqtt->handlers->drained(mqtt->context);
    link->is_congested = mosquitto_want_write(link->login.client);
    return sd_event_source_set_io_events(source, EPOLLIN | (link->is_congested ? EPOLLOUT : 0));
}

static void check_keepalive(void *context)
{
    struct mqtt_client *mqtt = context;
    struct connection *link = &mqtt->link;
    int64_t now = monotonic_now();
    timer_set(link->keepalive, now + MAX(link->login.keepalive / KEEPALIVE_CHECKS, SECOND));
    /* After a long reload, an answer may only be unread. */
    if (mqtt_client_is_behind(mqtt))
        read_packets(NULL, mqtt);
    if (!link->login.client)
        return;
    if (now - subscriptions_waiting_since(link->subscriptions) > SUBSCRIBE_TIMEOUT)
        lose_connection(mqtt, "it did not answer a subscription", END_SILENT);
    else
        survives(mqtt, mosquitto_loop_misc(link->login.client));
}

static void open_connection(void *context, const struct login_result *login)
{
    struct mqtt_client *mqtt = context;
    struct connection *link = &mqtt->link;
    *link = (struct connection){
        .login = *login,
        .heard_at = monotonic_now(),
        .subscriptions = subscriptions_new(mqtt->event, login, mqtt->layout->broker.qos,
                                           mqtt->node_topic, on_settled, mqtt),
        .keepalive = timer_new(mqtt->event, check_keepalive, mqtt),
        .repeat_online = timer_new(mqtt->event, repeat_online, mqtt),
    };
    timer_set(link->keepalive, 0);
    mosquitto_user_data_set(login->client, mqtt);
    mosquitto_message_v5_callback_set(login->client, on_message);
    mosquitto_publish_v5_callback_set(login->client, on_published);
    mosquitto_subscribe_callback_set(login->client, on_subscribed);
    mosquitto_unsubscribe_callback_set(login->client, on_unsubscribed);
    mosquitto_disconnect_v5_callback_set(login->client, on_disconnected);

    const char *purpose = "listen to the broker";
    int socket = mosquitto_socket(login->client);
    must(sd_event_add_io(mqtt->event, &link->socket, socket, EPOLLIN, on_socket, mqtt), purpose);
    must(sd_event_source_set_prepare(link->socket, flush), purpose);
    must(sd_event_add_defer(mqtt->event, &link->more_to_read, read_packets, mqtt), purpose);
    sd_event_source_set_priority(link->socket, READING_PRIORITY);
    sd_event_source_set_priority(link->more_to_read, READING_PRIORITY);
    mqtt->handlers->connected(mqtt->context);
}

struct mqtt_client *mqtt_client_new(sd_event *event, const struct layout *layout,
                                    const struct mqtt_client_handlers *handlers, void *context)
{
    struct mqtt_client *mqtt = xcalloc(1, sizeof *mqtt);
    *mqtt = (struct mqtt_client){
        .event = event, .layout = layout, .handlers = handlers, .context = context};
    mqtt->node_topic = topic_of_node(layout->broker.prefix, layout->node);
    mqtt->status_topic = topic_join(mqtt->node_topic, "status");
    mqtt->dialer = dialer_new(event, layout, open_connection, mqtt);
    return mqtt;
}

void mqtt_client_free(struct mqtt_client *mqtt, const char *final_status)
{
    if (mqtt->link.login.client)
        close_connection(mqtt, final_status);
    dialer_free(mqtt->dialer);
    publish_check_clear(&mqtt->publish_check);
    free(mqtt->node_topic);
    free(mqtt->status_topic);
    free(mqtt);
}

bool mqtt_client_rebind(struct mqtt_client *mqtt, const struct layout *layout)
{
    if (!same_text(mqtt->layout->node, layout->node) ||
        !broker_settings_same_connection(&mqtt->layout->broker, &layout->broker))
        return false;
    mqtt->layout = layout;
    publish_check_start_over(&mqtt->publish_check);
    dialer_rebind(mqtt->dialer, layout);
    return true;
}

void mqtt_client_abort(struct mqtt_client *mqtt, const char *why)
{
    lose_connection(mqtt, why, END_SILENT);
}

struct dialer *mqtt_client_dialer(const struct mqtt_client *mqtt)
{
    return mqtt->dialer;
}

bool mqtt_client_is_connected(const struct mqtt_client *mqtt)
{
    return mqtt->link.login.client && !mqtt->link.is_closing;
}

bool mqtt_client_is_ready(const struct mqtt_client *mqtt)
{
    return mqtt_client_is_connected(mqtt) && !mqtt->link.is_congested;
}

bool mqtt_client_is_online(const struct mqtt_client *mqtt)
{
    return mqtt->link.is_online;
}

bool mqtt_client_has_replayed(const struct mqtt_client *mqtt)
{
    return mqtt->link.subscriptions && subscriptions_are_complete(mqtt->link.subscriptions);
}

bool mqtt_client_is_behind(const struct mqtt_client *mqtt)
{
    int unread = mqtt->link.has_more_to_read;
    if (!unread && mqtt->link.login.client)
        ioctl(mosquitto_socket(mqtt->link.login.client), FIONREAD, &unread);
    return unread;
}

int64_t mqtt_client_heard_at(const struct mqtt_client *mqtt)
{
    return mqtt->link.heard_at;
}

const char *mqtt_client_problem(const struct mqtt_client *mqtt)
{
    return mqtt->link.problem.text;
}

void mqtt_client_subscribe(struct mqtt_client *mqtt, json_t *filters)
{
    subscriptions_set(mqtt->link.subscriptions, filters);
}

void mqtt_client_check_status(struct mqtt_client *mqtt)
{
    if (mqtt->layout->broker.host_count < 2 || !mqtt->link.is_online)
        return;
    mqtt->link.has_checked_status = true;
    subscriptions_replay_own_topics(mqtt->link.subscriptions);
}

int mqtt_client_publish(struct mqtt_client *mqtt, const char *topic, const char *payload,
                        unsigned flags)
{
    struct connection *link = &mqtt->link;
    struct publish_check *check = &mqtt->publish_check;
    if (!link->login.client)
        return 0;
    size_t length = strlen(payload);
    bool is_retained = flags & PUBLISH_RETAINED;
    bool is_qos1 = flags & PUBLISH_QOS1 || (link->login.is_mqtt5 && is_retained &&
                                            publish_check_wants_answer(check, length));
    int message_id = 0;
    int result = mosquitto_publish(link->login.client, &message_id, topic, (int)length, payload,
                                   is_qos1, is_retained);
    if (!link->is_reading)
        write_packets(link); /* flush() notices a failure */
    if (result == MOSQ_ERR_OVERSIZE_PACKET || result == MOSQ_ERR_NOT_SUPPORTED ||
        result == MOSQ_ERR_QOS_NOT_SUPPORTED)
        publish_check_note_refused(check, topic, length, mosquitto_strerror(result),
                                   result == MOSQ_ERR_OVERSIZE_PACKET);
    if (result)
        return is_connection_error(result) ? NEVER_ANSWERED : 0;
    if (is_qos1)
        publish_check_sent(check, topic, length, message_id);
    return message_id;
}

char *payload_from_json(json_t *value)
{
    char *payload = allocated(json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(15)));
    json_decref(value);
    return payload;
}

void publish_json(struct mqtt_client *mqtt, const char *topic, json_t *value, unsigned flags)
{
    char *payload = payload_from_json(value);
    mqtt_client_publish(mqtt, topic, payload, flags);
    free(payload);
}
