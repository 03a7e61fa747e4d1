#include "fake_network.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "base/log.h"
#include "base/memory.h"
#include "mqtt/connect_attempt.h"

/* TCP's handshake, then MQTT's. */
#define ROUND_TRIPS_PER_LOGIN 2

struct connect_attempt {
    struct timer *timer;
    int64_t began, deadline;
    bool is_reached;
    connect_attempt_done *done;
    void *context;
};

struct mqtt_client {
    struct dialer *dialer;
    struct timer *online, *acknowledge;
    bool is_connected, is_online, is_dead;
    int64_t heard_at;
    int sent, acknowledged; /* message ids count from 1 */
    int64_t acknowledge_at[MAX_ARRIVALS];
};

struct network network;
static struct layout layout;
static enum host_state host_states[HOST_COUNT];
static struct mqtt_client client;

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

/* As on Linux, an unanswered SYN is sent again 1, 3, 7... seconds after the first. */
static void advance_attempt(void *context)
{
    struct connect_attempt *attempt = context;
    int64_t now = monotonic_now();
    enum host_state state = host_states[network.host - 'a'];
    struct login_result login = {.failure = {.remedy = "",
                                             .timed_out = now >= attempt->deadline,
                                             .stage = LOGIN_TCP + attempt->is_reached}};
    if (login.failure.timed_out || attempt->is_reached) {
        if (!login.failure.timed_out && state == HOST_UP)
            login.client = (struct mosquitto *)&network; /* only compared with NULL */
        attempt->done(attempt->context, &login);
        return;
    }
    attempt->is_reached = state != HOST_SILENT;
    int64_t wait = attempt->is_reached ? network.stall + ROUND_TRIPS_PER_LOGIN * network.round_trip
                                       : now - attempt->began + SECOND;
    network.stall = 0;
    timer_set(attempt->timer, earlier(now + wait, attempt->deadline));
}

struct connect_attempt *connect_attempt_start(sd_event *event, const struct login_request *request,
                                              bool warn_if_slow, connect_attempt_done *done,
                                              void *context)
{
    (void)warn_if_slow;
    int64_t now = monotonic_now();
    network.attempts++;
    network.last_attempt_at = now;
    network.host = *request->host;
    struct connect_attempt *attempt = xcalloc(1, sizeof *attempt);
    *attempt = (struct connect_attempt){timer_new(event, advance_attempt, attempt),
                                        now,
                                        now + request->timeout,
                                        false,
                                        done,
                                        context};
    advance_attempt(attempt);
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
    (void)context;
    if (client.is_dead)
        return;
    client.is_online = true;
    client.heard_at = monotonic_now();
    dialer_established(client.dialer);
    outbox_send(network.outbox);
}

static void acknowledge_next(void *context)
{
    (void)context;
    if (client.is_dead || network.is_flooded)
        return;
    client.heard_at = monotonic_now();
    int id = ++client.acknowledged;
    if (id < client.sent)
        timer_set(client.acknowledge, client.acknowledge_at[id + 1]);
    if (!network.loses_acknowledgements)
        outbox_acknowledged(network.outbox, id, !network.refuses_messages);
}

static void open_connection(void *context, const struct login_result *login)
{
    (void)context, (void)login;
    network.logins++;
    client.is_connected = true;
    client.is_dead = false;
    client.sent = client.acknowledged = 0;
    client.heard_at = monotonic_now();
    timer_set(client.online, monotonic_now() + later(network.time_to_online, network.round_trip));
    outbox_send(network.outbox);
}

void mqtt_client_abort(struct mqtt_client *mqtt, const char *why)
{
    mqtt->is_connected = mqtt->is_online = false;
    timer_set(mqtt->online, NEVER);
    timer_set(mqtt->acknowledge, NEVER);
    dialer_lost(mqtt->dialer, why, END_SILENT);
    outbox_disconnected(network.outbox);
}

int mqtt_client_publish(struct mqtt_client *mqtt, const char *topic, const char *payload,
                        unsigned flags)
{
    (void)topic;
    assert_true(mqtt->is_connected && !(flags & PUBLISH_RETAINED));
    int id = flags & PUBLISH_QOS1 ? ++mqtt->sent : MAX_ARRIVALS;
    assert_true(mqtt->sent < MAX_ARRIVALS && network.arrival_count < MAX_ARRIVALS);
    if (network.most_in_flight < (unsigned)(mqtt->sent - mqtt->acknowledged))
        network.most_in_flight = mqtt->sent - mqtt->acknowledged;
    if (mqtt->is_dead)
        return id;
    struct arrival *arrival = &network.arrivals[network.arrival_count++];
    json_t *event = json_loads(payload, 0, NULL);
    *arrival = (struct arrival){.seq = (int)json_integer_value(json_object_get(event, "seq")),
                                .at = monotonic_now(),
                                .was_online = mqtt->is_online,
                                .wants_answer = flags & PUBLISH_QOS1};
    json_decref(event);
    snprintf(arrival->payload, sizeof arrival->payload, "%s", payload);
    if (arrival->wants_answer) {
        mqtt->acknowledge_at[id] = monotonic_now() + network.round_trip;
        timer_set(mqtt->acknowledge, mqtt->acknowledge_at[mqtt->acknowledged + 1]);
    }
    return id;
}

char *payload_from_json(json_t *value)
{
    char *payload = json_dumps(value, JSON_COMPACT);
    json_decref(value);
    return payload;
}

struct dialer *mqtt_client_dialer(const struct mqtt_client *mqtt)
{
    return mqtt->dialer;
}

bool mqtt_client_is_connected(const struct mqtt_client *mqtt)
{
    return mqtt->is_connected;
}

bool mqtt_client_is_ready(const struct mqtt_client *mqtt)
{
    return mqtt->is_connected;
}

bool mqtt_client_is_online(const struct mqtt_client *mqtt)
{
    return mqtt->is_online;
}

bool mqtt_client_is_behind(const struct mqtt_client *mqtt)
{
    bool has_unread_answer = !mqtt->is_dead && timer_deadline(mqtt->acknowledge) <= monotonic_now();
    return network.is_flooded || has_unread_answer;
}

int64_t mqtt_client_heard_at(const struct mqtt_client *mqtt)
{
    return mqtt->heard_at;
}

void network_start(const char *hosts, int64_t key_max_age)
{
    network = (struct network){.round_trip = 10 * MILLISECOND, .mqtt = &client};
    memset(host_states, 0, sizeof host_states);
    layout = (struct layout){.node = "test", .broker.prefix = xstrdup("segpanel")};
    assert_null(broker_settings_set_hosts(&layout.broker, hosts));
    network.outbox = outbox_new(NULL);
    client = (struct mqtt_client){.dialer = dialer_new(NULL, &layout, open_connection, NULL),
                                  .online = timer_new(NULL, go_online, NULL),
                                  .acknowledge = timer_new(NULL, acknowledge_next, NULL)};
    outbox_attach(network.outbox, network.mqtt, key_max_age);
}

int network_stop(void **state)
{
    (void)state;
    if (!network.mqtt)
        return 0;
    dialer_free(client.dialer);
    timer_free(client.online);
    timer_free(client.acknowledge);
    outbox_free(network.outbox);
    broker_settings_clear(&layout.broker);
    network.mqtt = NULL;
    return 0;
}

void forget_connection(void)
{
    client.is_dead = true;
}

void set_host(char host, enum host_state state)
{
    host_states[host - 'a'] = state;
    if (!client.is_connected || host != network.host || state == HOST_UP)
        return;
    if (state == HOST_REFUSES && !client.is_dead)
        mqtt_client_abort(&client, "it closed the connection");
    else
        forget_connection();
}

void press(const char *topic)
{
    json_t *event = json_object();
    outbox_add(network.outbox, topic, event, monotonic_now());
    json_decref(event);
}
