/* Puts a failed login into words: how far it got, why it ended, and what to do. */
#pragma once

#include "base/cause.h"
#include "broker/libmosquitto.h"
#include "broker/settings.h"

/* In the order in which they happen: a login that failed at one stage passed those before it. */
enum login_stage {
    LOGIN_FILES,    /* reading the password and the certificates */
    LOGIN_LOOKUP,   /* finding the host's address */
    LOGIN_TCP,      /* reaching the port */
    LOGIN_TLS,      /* the handshake, with `tls` */
    LOGIN_MQTT,     /* getting a welcome from the broker */
    LOGIN_PASSWORD, /* having the username and password accepted */
};

/* Neither text holds a secret. */
struct login_failure {
    enum login_stage stage;
    struct cause cause; /* "Connection refused" */
    const char *remedy; /* a constant: "start the broker, or ..." */
    bool timed_out;
    /* The other end closed the connection. The words for that vary from one try to the next. */
    bool hung_up;
};

/* What libmosquitto said about one try. */
struct login_outcome {
    int code, error_number; /* MOSQ_ERR_..., and errno beside it */
    bool reached;           /* TCP connected */
    int refusal;            /* the reason code of a CONNACK that refused, else 0 */
    struct cause logged;    /* the library's first error line, or "" */
    bool sent_password;
    int64_t timeout;
};

struct login_failure login_failure_from(const struct login_outcome *outcome,
                                        const struct broker_settings *broker);
/* The reason that an MQTT 5 broker gave for ending a connection, with its own words if any. */
void describe_disconnect(struct cause *cause, int reason, const mosquitto_property *properties);
