/* The connection to the broker, kept up for ever. Everything here runs on the main thread. */
#pragma once

#include <systemd/sd-event.h>

#include "config/layout.h"
#include "mqtt/message.h"

struct mqtt_client;

struct mqtt_client_handlers {
    /* A new session: nothing is subscribed. `online` follows what this subscribes to. */
    void (*connected)(void *context);
    void (*disconnected)(void *context);
    void (*message)(void *context, const struct message *message);
    void (*acknowledged)(void *context, int message_id, bool accepted);
    /* There may be more to publish: congestion ended, `online` is out, or the problem changed. */
    void (*drained)(void *context);
};

struct mqtt_client *mqtt_client_new(sd_event *event, const struct layout *layout,
                                    const struct mqtt_client_handlers *handlers, void *context);
/* Publishes the last NODE/status and disconnects, waiting a bounded time. */
void mqtt_client_free(struct mqtt_client *mqtt, const char *final_status);
/* Moves to a reloaded layout. Returns false, and does not, if that needs a new client. */
bool mqtt_client_rebind(struct mqtt_client *mqtt, const struct layout *layout);

/* Drops the connection and all that is unsent, then reconnects. Not from a handler. */
void mqtt_client_abort(struct mqtt_client *mqtt, const char *why);
/*
 * An event waits until `deadline`, or none does if that is NEVER. Meanwhile attempts to connect
 * come quickly, and for a new event at once.
 */
void mqtt_client_connect_by(struct mqtt_client *mqtt, int64_t deadline, bool is_new_event);
/* Another daemon has this node's name: when it takes the session over, be slow to fight back. */
void mqtt_client_note_duplicate_node(struct mqtt_client *mqtt);

bool mqtt_client_is_connected(const struct mqtt_client *mqtt);
/* Connected, and the socket is taking what it is given. */
bool mqtt_client_is_ready(const struct mqtt_client *mqtt);
/* The broker has acknowledged this connection's `online`. */
bool mqtt_client_is_online(const struct mqtt_client *mqtt);
/* Every subscription is granted. MQTT does not say how soon their retained messages follow. */
bool mqtt_client_has_replayed(const struct mqtt_client *mqtt);
/* The last sign of life on this connection. */
int64_t mqtt_client_heard_at(const struct mqtt_client *mqtt);
/* What the broker refuses to do, with the remedy, for PANEL/problem; "" if nothing. */
const char *mqtt_client_problem(const struct mqtt_client *mqtt);

enum publish_flag {
    PUBLISH_RETAINED = 1,
    PUBLISH_QOS1 = 2,
};

/*
 * These do nothing while disconnected. mqtt_client_publish() returns a message id, or 0 if it could
 * not take the message. A broken connection takes it, and is then reported as disconnected.
 */
int mqtt_client_publish(struct mqtt_client *mqtt, const char *topic, const char *payload,
                        unsigned flags);
/* At the configured `qos`. Subscribing again has the broker replay its retained messages again. */
void mqtt_client_subscribe(struct mqtt_client *mqtt, const char *filter);
/* For what needs no acknowledgement. Some brokers pay dearly for each subscription at QoS 1. */
void mqtt_client_subscribe_qos0(struct mqtt_client *mqtt, const char *filter);
/* At QoS 0, for what the daemon can do without: a refusal is no problem. */
void mqtt_client_subscribe_optional(struct mqtt_client *mqtt, const char *filter);
void mqtt_client_unsubscribe(struct mqtt_client *mqtt, const char *filter);
/*
 * Subscribes to one of the node's own topics, to read its retained message before replacing it.
 * The message goes to the `message` handler. `done` is called after that, or when the broker has
 * had time to find one, unless the connection ends or another read starts first. `online` waits.
 */
void mqtt_client_read_retained(struct mqtt_client *mqtt, const char *topic,
                               void (*done)(void *context), void *context);
