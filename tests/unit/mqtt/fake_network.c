#include "fake_network.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "base/log.h"
#include "base/memory.h"
#include "mqtt/connect_attempt.h"
#include "mqtt/connection.h"

/* TCP's handshake, then MQTT's. */
#define ROUND_TRIPS_PER_LOGIN 2

struct connect_attempt {
    struct timer *timer;
    bool succeeds;
    connect_attempt_done *done;
    void *context;
};

struct mqtt_connection {
    struct mqtt_connection_owner owner;
    struct timer *online, *acknowledge;
    bool is_established, is_dead;
    int64_t heard_at;
    int sent, acknowledged; /* message ids count from 1 */
    int64_t acknowledge_at[MAX_ARRIVALS];
};

struct network network;
static struct layout layout;
static enum host_state host_states[HOST_COUNT];
static struct mqtt_connection *current;

int64_t random_below(int64_t limit)
{
    return rand_r(&network.random_state) % limit;
}

/* The client's jitter comes from the test's seed. */
ssize_t getrandom(void *buffer, size_t length, unsigned flags)
{
    (void)flags;
    for (size_t i = 0; i < length; i++)
        ((unsigned char *)buffer)[i] = (unsigned char)random_below(256);
    return (ssize_t)length;
}

void log_line(int priority, const char *format, ...)
{
    (void)format;
    network.warnings += priority <= LOG_WARNING;
}

static void finish_attempt(void *context)
{
    const struct connect_attempt *attempt = context;
    struct login_result login = {.failure.remedy = ""};
    if (attempt->succeeds && host_states[network.host - 'a'] == HOST_UP)
        login.client = (struct mosquitto *)&network; /* only compared with NULL */
    attempt->done(attempt->context, &login);
}

struct connect_attempt *connect_attempt_start(sd_event *event, const struct login_request *request,
                                              bool warn_if_slow, connect_attempt_done *done,
                                              void *context)
{
    (void)warn_if_slow;
    network.attempts++;
    network.last_attempt_at = monotonic_now();
    network.host = *request->host;
    enum host_state state = host_states[network.host - 'a'];
    int64_t duration =
        state == HOST_SILENT ? NEVER : network.stall + ROUND_TRIPS_PER_LOGIN * network.round_trip;
    network.stall = 0;
    struct connect_attempt *attempt = xcalloc(1, sizeof *attempt);
    *attempt =
        (struct connect_attempt){timer_new(event, finish_attempt, attempt),
                                 state == HOST_UP && duration < request->timeout, done, context};
    timer_set(attempt->timer, monotonic_now() + earlier(duration, request->timeout));
    return attempt;
}

void connect_attempt_free(struct connect_attempt *attempt)
{
    if (attempt)
        timer_free(attempt->timer);
    free(attempt);
}

static void go_online(void *context)
{
    struct mqtt_connection *connection = context;
    if (connection->is_dead)
        return;
    connection->is_established = true;
    connection->heard_at = monotonic_now();
    connection->owner.established(connection->owner.mqtt, &(struct login_result){0});
    connection->owner.handlers->drained(NULL);
}

static void acknowledge_next(void *context)
{
    struct mqtt_connection *connection = context;
    if (connection->is_dead)
        return;
    connection->heard_at = monotonic_now();
    int id = ++connection->acknowledged;
    if (id < connection->sent)
        timer_set(connection->acknowledge, connection->acknowledge_at[id + 1]);
    if (!network.loses_acknowledgements)
        connection->owner.handlers->acknowledged(NULL, id, !network.refuses_messages);
}

struct mqtt_connection *mqtt_connection_open(sd_event *event, const struct login_result *login,
                                             const struct mqtt_connection_owner *owner)
{
    (void)login;
    network.logins++;
    current = xcalloc(1, sizeof *current);
    current->owner = *owner;
    current->heard_at = monotonic_now();
    current->online = timer_new(event, go_online, current);
    current->acknowledge = timer_new(event, acknowledge_next, current);
    timer_set(current->online, monotonic_now() + later(network.time_to_online, network.round_trip));
    return current;
}

void mqtt_connection_close(struct mqtt_connection *connection, const char *final_status)
{
    (void)final_status;
    if (!connection)
        return;
    timer_free(connection->online);
    timer_free(connection->acknowledge);
    free(connection);
    current = NULL;
}

int mqtt_connection_publish(struct mqtt_connection *connection, const char *topic,
                            const char *payload, unsigned flags)
{
    (void)topic;
    assert_int_equal(flags, PUBLISH_QOS1);
    int id = ++connection->sent;
    assert_true(id < MAX_ARRIVALS && network.arrival_count < MAX_ARRIVALS);
    network.most_in_flight = later(network.most_in_flight, id - connection->acknowledged);
    if (connection->is_dead)
        return id;
    struct arrival *arrival = &network.arrivals[network.arrival_count++];
    json_t *event = json_loads(payload, 0, NULL);
    *arrival = (struct arrival){.seq = (int)json_integer_value(json_object_get(event, "seq")),
                                .at = monotonic_now(),
                                .was_online = connection->is_established};
    json_decref(event);
    snprintf(arrival->payload, sizeof arrival->payload, "%s", payload);
    connection->acknowledge_at[id] = monotonic_now() + network.round_trip;
    timer_set(connection->acknowledge, connection->acknowledge_at[connection->acknowledged + 1]);
    return id;
}

bool mqtt_connection_is_established(const struct mqtt_connection *connection)
{
    return connection->is_established;
}

int64_t mqtt_connection_heard_at(const struct mqtt_connection *connection)
{
    return connection->heard_at;
}

bool mqtt_connection_is_congested(const struct mqtt_connection *connection)
{
    (void)connection;
    return false;
}

bool mqtt_connection_is_fully_subscribed(const struct mqtt_connection *connection)
{
    return connection->is_established;
}

const char *mqtt_connection_problem(const struct mqtt_connection *connection)
{
    (void)connection;
    return "";
}

void mqtt_connection_subscribe(struct mqtt_connection *connection, const char *filter,
                               struct subscription_options options)
{
    (void)connection, (void)options;
    fail_msg("subscribed to %s", filter);
}

void mqtt_connection_unsubscribe(struct mqtt_connection *connection, const char *filter)
{
    (void)connection;
    fail_msg("unsubscribed from %s", filter);
}

void mqtt_connection_read_retained(struct mqtt_connection *connection, const char *topic,
                                   void (*done)(void *context), void *context)
{
    (void)connection, (void)done, (void)context;
    fail_msg("read %s", topic);
}

static void on_ready(void *context)
{
    (void)context;
    outbox_send(network.outbox);
}

static void on_disconnected(void *context)
{
    (void)context;
    outbox_disconnected(network.outbox);
}

static void on_acknowledged(void *context, int message_id, bool accepted)
{
    (void)context;
    outbox_acknowledged(network.outbox, message_id, accepted);
}

void network_start(const char *hosts, int64_t key_max_age)
{
    static const struct mqtt_client_handlers handlers = {.connected = on_ready,
                                                         .disconnected = on_disconnected,
                                                         .acknowledged = on_acknowledged,
                                                         .drained = on_ready};
    network = (struct network){.round_trip = 10 * MILLISECOND};
    memset(host_states, 0, sizeof host_states);
    layout = (struct layout){.node = "test", .broker.prefix = xstrdup("segpanel")};
    assert_null(broker_settings_set_hosts(&layout.broker, hosts));
    network.outbox = outbox_new(NULL);
    network.mqtt = mqtt_client_new(NULL, &layout, &handlers, NULL);
    outbox_attach(network.outbox, network.mqtt, key_max_age);
}

int network_stop(void **state)
{
    (void)state;
    if (!network.mqtt)
        return 0;
    mqtt_client_free(network.mqtt, NULL);
    outbox_free(network.outbox);
    broker_settings_clear(&layout.broker);
    network.mqtt = NULL;
    return 0;
}

void forget_connection(void)
{
    if (current)
        current->is_dead = true;
}

void set_host(char host, enum host_state state)
{
    host_states[host - 'a'] = state;
    if (!current || host != network.host || state == HOST_UP)
        return;
    if (state == HOST_REFUSES && !current->is_dead)
        current->owner.lost(current->owner.mqtt, "it closed the connection", false);
    else
        forget_connection();
}

void press(const char *topic)
{
    json_t *event = json_object();
    outbox_add(network.outbox, topic, event, monotonic_now());
    json_decref(event);
}
