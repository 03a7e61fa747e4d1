#include "mqtt/client.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <systemd/sd-daemon.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/timer.h"
#include "mqtt/connect_attempt.h"
#include "mqtt/connection.h"
#include "mqtt/redial.h"
#include "protocol/topics.h"

#define STEADY_CONNECTION (60 * SECOND)
/* Far above any payload, so that those are refused by name, and above 256 panels' NODE/info. */
#define MAX_PACKET_SIZE (2 * 1024 * 1024)
#define MAX_LOGGED_FAILURES 64

struct mqtt_client {
    sd_event *event;
    const struct layout *layout;
    const struct mqtt_client_handlers *handlers;
    void *context;
    char *client_id, *status_topic;

    /* At most one of these two exists. The timer starts an attempt, or cuts a slow one short. */
    struct connect_attempt *attempt;
    struct mqtt_connection *connection;
    struct timer *timer;
    struct redial redial;

    int64_t established_at;
    bool has_duplicate_node;
    bool last_login_lacked_mqtt5;
    json_t *logged_failures; /* a set, of this outage */
    struct publish_check publish_check;
};

static const char *current_host(const struct mqtt_client *mqtt)
{
    return mqtt->layout->broker.hosts[mqtt->redial.host];
}

static double chance(void)
{
    uint16_t number = (uint16_t)monotonic_now();
    if (getrandom(&number, sizeof number, GRND_NONBLOCK) < 0)
        log_debug("no entropy yet: the clock jitters the retry");
    return (double)number / UINT16_MAX;
}

static void set_timer(struct mqtt_client *mqtt)
{
    timer_set(mqtt->timer, mqtt->connection ? NEVER
                           : mqtt->attempt  ? redial_cut_short_at(&mqtt->redial)
                                            : redial_next_attempt_at(&mqtt->redial));
}

/* Each cause is logged once for each host in an outage, however they alternate. */
static void note_failure(struct mqtt_client *mqtt, const struct login_failure *failure)
{
    const char *host = current_host(mqtt);
    char *key = xasprintf("%s %s", host,
                          failure->hung_up     ? "hung up"
                          : failure->timed_out ? "timed out"
                                               : failure->cause.text);
    if (!json_object_get(mqtt->logged_failures, key)) {
        log_warning("cannot connect to %s port %d: %s; %s; will keep trying", host,
                    mqtt->layout->broker.port, failure->cause.text, failure->remedy);
        sd_notifyf(0, "STATUS=Cannot connect to %s: %s", host, failure->cause.text);
        if (json_object_size(mqtt->logged_failures) == MAX_LOGGED_FAILURES)
            json_object_clear(mqtt->logged_failures);
        json_object_set_new_nocheck(mqtt->logged_failures, key, json_true());
    }
    free(key);
    redial_failed(&mqtt->redial, monotonic_now(), chance());
}

static void note_loss(struct mqtt_client *mqtt, const char *why)
{
    int64_t now = monotonic_now();
    log_warning("lost the broker: %s", why);
    sd_notify(0, "STATUS=Reconnecting to the broker");
    enum loss loss = now - mqtt->established_at > STEADY_CONNECTION ? LOSS_AFTER_STEADY
                     : mqtt->has_duplicate_node                     ? LOSS_TO_SAME_NAME
                                                                    : LOSS_AFTER_SHORT;
    redial_lost(&mqtt->redial, loss, now, chance());
}

/* A hang-up is worded alike however it came, so that it is logged once. */
static void note_loss_after_login(struct mqtt_client *mqtt, const char *why,
                                  enum connection_end end)
{
    struct login_failure failure = {
        .remedy = end == END_SILENT ? "check the network, and whether the broker is overloaded"
                                    : "check the broker's ACL and its max_packet_size",
    };
    refuse(&failure.cause, "the connection ended just after the login%s%s",
           end == END_HUNG_UP ? "" : ": ", end == END_HUNG_UP ? "" : why);
    note_failure(mqtt, &failure);
}

static void on_lost(void *context, const char *why, enum connection_end end)
{
    struct mqtt_client *mqtt = context;
    if (mqtt->established_at)
        note_loss(mqtt, why);
    else
        note_loss_after_login(mqtt, why, end);
    mqtt_connection_close(mqtt->connection, NULL);
    mqtt->connection = NULL;
    set_timer(mqtt);
    mqtt->handlers->disconnected(mqtt->context);
}

static void on_established(void *context, const struct login_result *login)
{
    struct mqtt_client *mqtt = context;
    const struct broker_settings *broker = &mqtt->layout->broker;
    log_info("connected to %s port %d with MQTT %s%s", current_host(mqtt), broker->port,
             login->is_mqtt5 ? "5" : "3.1.1", broker->tls ? " over TLS" : "");
    sd_notifyf(0, "STATUS=Connected to %s", current_host(mqtt));
    redial_established(&mqtt->redial);
    mqtt->established_at = monotonic_now();
    json_object_clear(mqtt->logged_failures);
}

static void begin_connection(struct mqtt_client *mqtt, const struct login_result *login)
{
    redial_logged_in(&mqtt->redial, monotonic_now());
    mqtt->established_at = 0;
    mqtt->has_duplicate_node = false;
    mqtt->last_login_lacked_mqtt5 = !login->is_mqtt5;
    const struct mqtt_connection_owner owner = {
        .handlers = mqtt->handlers,
        .context = mqtt->context,
        .established = on_established,
        .lost = on_lost,
        .mqtt = mqtt,
        .status_topic = mqtt->status_topic,
        .publish_check = &mqtt->publish_check,
    };
    mqtt->connection = mqtt_connection_open(mqtt->event, login, &owner);
    mqtt->handlers->connected(mqtt->context);
}

static void on_attempt_done(void *context, const struct login_result *login)
{
    struct mqtt_client *mqtt = context;
    connect_attempt_free(mqtt->attempt);
    mqtt->attempt = NULL;
    if (login->client)
        begin_connection(mqtt, login);
    else
        note_failure(mqtt, &login->failure);
    set_timer(mqtt);
}

static void start_attempt(struct mqtt_client *mqtt)
{
    redial_began(&mqtt->redial, monotonic_now());
    const struct login_request request = {
        .broker = &mqtt->layout->broker,
        .host = current_host(mqtt),
        .client_id = mqtt->client_id,
        .will_topic = mqtt->status_topic,
        .timeout = redial_login_timeout(&mqtt->redial),
        .max_packet_size = MAX_PACKET_SIZE,
        .expects_mqtt5 = !mqtt->last_login_lacked_mqtt5,
    };
    mqtt->attempt = connect_attempt_start(
        mqtt->event, &request, !json_object_size(mqtt->logged_failures), on_attempt_done, mqtt);
}

static void on_timer(void *context)
{
    struct mqtt_client *mqtt = context;
    if (mqtt->attempt) {
        log_debug("%s has not answered, and a key event waits: trying again", current_host(mqtt));
        connect_attempt_free(mqtt->attempt);
        redial_cut_short(&mqtt->redial, monotonic_now());
    }
    start_attempt(mqtt);
    set_timer(mqtt);
}

/*
 * The id is fixed, so that the broker ends a dead session before the new one says `online`.
 * "PREFIX-NODE" can be read in only one way unless the prefix has '-' or '/'. Then a hash of the
 * node's topic (FNV-1a) tells `a/b` and `c` from `a` and `b-c`.
 */
static char *make_client_id(const char *prefix, const char *node, const char *node_topic)
{
    if (!strpbrk(prefix, "-/"))
        return xasprintf("%s-%s", prefix, node);
    uint32_t hash = UINT32_C(0x811c9dc5);
    for (const char *at = node_topic; *at; at++)
        hash = (hash ^ (unsigned char)*at) * UINT32_C(0x01000193);
    char *id = xasprintf("%s-%s_%08" PRIx32, prefix, node, hash);
    for (char *slash = id; (slash = strchr(slash, '/'));)
        *slash = '-';
    return id;
}

struct mqtt_client *mqtt_client_new(sd_event *event, const struct layout *layout,
                                    const struct mqtt_client_handlers *handlers, void *context)
{
    struct mqtt_client *mqtt = xcalloc(1, sizeof *mqtt);
    mqtt->event = event;
    mqtt->layout = layout;
    mqtt->handlers = handlers;
    mqtt->context = context;
    char *node_topic = topic_of_node(layout->broker.prefix, layout->node);
    mqtt->status_topic = topic_join(node_topic, "status");
    mqtt->client_id = make_client_id(layout->broker.prefix, layout->node, node_topic);
    free(node_topic);
    mqtt->logged_failures = allocated(json_object());
    mqtt->redial = redial_new(layout->broker.host_count);
    mqtt->timer = timer_new(event, on_timer, mqtt);
    set_timer(mqtt);
    return mqtt;
}

void mqtt_client_free(struct mqtt_client *mqtt, const char *final_status)
{
    if (!mqtt)
        return;
    struct mqtt_connection *connection = mqtt->connection;
    mqtt->connection = NULL;
    mqtt_connection_close(connection, final_status);
    connect_attempt_free(mqtt->attempt);
    timer_free(mqtt->timer);
    publish_check_clear(&mqtt->publish_check);
    json_decref(mqtt->logged_failures);
    free(mqtt->client_id);
    free(mqtt->status_topic);
    free(mqtt);
}

bool mqtt_client_rebind(struct mqtt_client *mqtt, const struct layout *layout)
{
    if (!same_text(mqtt->layout->node, layout->node) ||
        !broker_settings_same_connection(&mqtt->layout->broker, &layout->broker))
        return false;
    mqtt->layout = layout;
    /* Whoever reloads may just have mended a password file or an ACL, and is watching. */
    publish_check_start_over(&mqtt->publish_check);
    mqtt->redial.wait = 0;
    set_timer(mqtt);
    return true;
}

void mqtt_client_abort(struct mqtt_client *mqtt, const char *why)
{
    if (mqtt->connection)
        on_lost(mqtt, why, END_SILENT);
}

void mqtt_client_connect_by(struct mqtt_client *mqtt, int64_t deadline, bool is_new_event)
{
    redial_set_deadline(&mqtt->redial, deadline, is_new_event);
    set_timer(mqtt);
}

void mqtt_client_note_duplicate_node(struct mqtt_client *mqtt)
{
    mqtt->has_duplicate_node = true;
}

bool mqtt_client_is_connected(const struct mqtt_client *mqtt)
{
    return mqtt->connection;
}

bool mqtt_client_is_ready(const struct mqtt_client *mqtt)
{
    return mqtt->connection && !mqtt_connection_is_congested(mqtt->connection);
}

bool mqtt_client_is_online(const struct mqtt_client *mqtt)
{
    return mqtt->connection && mqtt_connection_is_established(mqtt->connection);
}

bool mqtt_client_has_replayed(const struct mqtt_client *mqtt)
{
    return mqtt->connection && mqtt_connection_is_fully_subscribed(mqtt->connection);
}

int64_t mqtt_client_heard_at(const struct mqtt_client *mqtt)
{
    return mqtt->connection ? mqtt_connection_heard_at(mqtt->connection) : 0;
}

const char *mqtt_client_problem(const struct mqtt_client *mqtt)
{
    return mqtt->connection ? mqtt_connection_problem(mqtt->connection) : "";
}

int mqtt_client_publish(struct mqtt_client *mqtt, const char *topic, const char *payload,
                        unsigned flags)
{
    return mqtt->connection ? mqtt_connection_publish(mqtt->connection, topic, payload, flags) : 0;
}

static void subscribe(struct mqtt_client *mqtt, const char *filter,
                      struct subscription_options options)
{
    if (mqtt->connection)
        mqtt_connection_subscribe(mqtt->connection, filter, options);
}

void mqtt_client_subscribe(struct mqtt_client *mqtt, const char *filter)
{
    subscribe(mqtt, filter, (struct subscription_options){.qos = mqtt->layout->broker.qos});
}

void mqtt_client_subscribe_qos0(struct mqtt_client *mqtt, const char *filter)
{
    subscribe(mqtt, filter, (struct subscription_options){0});
}

void mqtt_client_subscribe_optional(struct mqtt_client *mqtt, const char *filter)
{
    subscribe(mqtt, filter, (struct subscription_options){.is_optional = true});
}

void mqtt_client_unsubscribe(struct mqtt_client *mqtt, const char *filter)
{
    if (mqtt->connection)
        mqtt_connection_unsubscribe(mqtt->connection, filter);
}

void mqtt_client_read_retained(struct mqtt_client *mqtt, const char *topic,
                               void (*done)(void *context), void *context)
{
    if (mqtt->connection)
        mqtt_connection_read_retained(mqtt->connection, topic, done, context);
}
