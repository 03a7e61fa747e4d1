/* Logs in to one broker, with MQTT 5 or else 3.1.1. It blocks, and may run on any thread. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "broker/libmosquitto.h"
#include "broker/login_failure.h"

struct login_request {
    const struct broker_settings *broker;
    const char *host;       /* one of its hosts */
    const char *client_id;  /* NULL for a random one, which cuts no other client off */
    const char *will_topic; /* gets a retained `offline`; or NULL */
    /* For each address's TCP connection, and for the broker's answer. A lookup has no limit. */
    int64_t timeout;
    uint32_t max_packet_size; /* the broker withholds larger messages under MQTT 5; or 0 */
    /* If 3.1.1 is answered after MQTT 5 was not, log in once more to be sure that it is needed. */
    bool expects_mqtt5;
    /* Another thread may set this, then call login_interrupt(). May be NULL. */
    const atomic_bool *cancelled;
};

struct login_result {
    /*
     * Logged in, with no callbacks; NULL after a failure. The caller destroys it. It only queues
     * what is published: mosquitto_loop() or mosquitto_loop_write() sends it.
     */
    struct mosquitto *client;
    bool is_mqtt5, has_subscription_ids;
    bool lacks_retain, lacks_qos1; /* only an MQTT 5 broker says so */
    bool sent_password;            /* also set after a failure */
    int64_t keepalive;             /* the broker may have changed it */
    struct login_failure failure;
};

/* Call mosquitto_lib_init() first. From then on the process ignores SIGPIPE and catches SIGURG. */
struct login_result broker_login(const struct login_request *request);
/* Ends the wait of a thread whose request has been cancelled, unless it is looking up a name. */
void login_interrupt(pthread_t thread);
