/* The connection to the broker, kept up for ever. Everything here runs on the main thread. */
#pragma once

#include <jansson.h>
#include <systemd/sd-event.h>

#include "config/layout.h"
#include "mqtt/dialer.h"
#include "mqtt/message.h"

struct mqtt_client;

struct mqtt_client_handlers {
    /* A new session, in which nothing is subscribed. */
    void (*connected)(void *context);
    /* The retained messages have come. On a new session `online` follows what this publishes. */
    void (*subscribed)(void *context);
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
struct dialer *mqtt_client_dialer(const struct mqtt_client *mqtt);

bool mqtt_client_is_connected(const struct mqtt_client *mqtt);
/* Connected, and the socket is taking what it is given. */
bool mqtt_client_is_ready(const struct mqtt_client *mqtt);
/* The broker has acknowledged this connection's `online`. */
bool mqtt_client_is_online(const struct mqtt_client *mqtt);
/* Every needed subscription is granted, and has had time for its retained messages. */
bool mqtt_client_has_replayed(const struct mqtt_client *mqtt);
/* The broker has sent more than has been read, so an answer may only be waiting its turn. */
bool mqtt_client_is_behind(const struct mqtt_client *mqtt);
/* The last sign of life on this connection. */
int64_t mqtt_client_heard_at(const struct mqtt_client *mqtt);
/* What the broker refuses to do, with the remedy, for PANEL/problem; "" if nothing. */
const char *mqtt_client_problem(const struct mqtt_client *mqtt);

/*
 * While connected: replaces all subscriptions by the keys of `filters`, in their order. A value is
 * true for the configured `qos`, and false for QoS 0 and no complaint if the broker refuses it.
 * The last filter must be NODE/+, for NODE/info and NODE/status.
 */
void mqtt_client_subscribe(struct mqtt_client *mqtt, json_t *filters);
/*
 * A cluster may store an earlier connection's will and never deliver it. With several hosts this
 * reads NODE/status back, and answers `offline` with `online`.
 */
void mqtt_client_check_status(struct mqtt_client *mqtt);

enum publish_flag {
    PUBLISH_RETAINED = 1,
    PUBLISH_QOS1 = 2,
};

/*
 * Returns a message id, or 0 if it could not take the message, as while disconnected. A broken
 * connection takes it, and is then reported as disconnected.
 */
int mqtt_client_publish(struct mqtt_client *mqtt, const char *topic, const char *payload,
                        unsigned flags);
/* These take the value. */
void publish_json(struct mqtt_client *mqtt, const char *topic, json_t *value, unsigned flags);
char *payload_from_json(json_t *value);
