/* One logged-in session with the broker, driven from the main loop until it is lost. */
#pragma once

#include "broker/login.h"
#include "mqtt/client.h"
#include "mqtt/publish_check.h"
#include "mqtt/subscriptions.h"

struct mqtt_connection;

enum connection_end {
    END_HUNG_UP,   /* with no reason given */
    END_EXPLAINED, /* by the broker's DISCONNECT */
    END_SILENT,    /* an answer never came */
};

struct mqtt_connection_owner {
    /* Its `message`, `acknowledged` and `drained` are called, with `context`. */
    const struct mqtt_client_handlers *handlers;
    void *context;
    /* The broker has acknowledged `online`, which some that allow the login never do. */
    void (*established)(void *mqtt, const struct login_result *login);
    /* Called outside libmosquitto, so it may close the connection. */
    void (*lost)(void *mqtt, const char *why, enum connection_end end);
    void *mqtt;
    const char *status_topic;
    struct publish_check *publish_check;
};

/* Takes the login's client. `online` is published once the first subscriptions are answered. */
struct mqtt_connection *mqtt_connection_open(sd_event *event, const struct login_result *login,
                                             const struct mqtt_connection_owner *owner);
/* Publishes `final_status` and disconnects; with NULL it drops everything that is still unsent. */
void mqtt_connection_close(struct mqtt_connection *connection, const char *final_status);

bool mqtt_connection_is_congested(const struct mqtt_connection *connection);
bool mqtt_connection_is_established(const struct mqtt_connection *connection);
bool mqtt_connection_is_fully_subscribed(const struct mqtt_connection *connection);
int64_t mqtt_connection_heard_at(const struct mqtt_connection *connection);
const char *mqtt_connection_problem(const struct mqtt_connection *connection);

int mqtt_connection_publish(struct mqtt_connection *connection, const char *topic,
                            const char *payload, unsigned flags);
void mqtt_connection_subscribe(struct mqtt_connection *connection, const char *filter,
                               struct subscription_options options);
void mqtt_connection_unsubscribe(struct mqtt_connection *connection, const char *filter);
void mqtt_connection_read_retained(struct mqtt_connection *connection, const char *topic,
                                   void (*done)(void *context), void *context);
