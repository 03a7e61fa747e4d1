#include "broker/login_failure.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *password_remedy(const struct login_outcome *outcome,
                                   const struct broker_settings *broker)
{
    if (!broker->username)
        return "no username was sent; set `username` and a password in [mqtt], or if the broker "
               "needs none, check whether it limits client ids (mosquitto's clientid_prefixes)";
    if (!outcome->sent_password)
        return "no password was sent; set `password_file` in [mqtt], or put the password "
               "in " SERVICE_CREDENTIAL_PATH " and restart the service";
    return "check `username` and the password";
}

static void explain_refusal(struct login_failure *failure, const struct login_outcome *outcome,
                            const struct broker_settings *broker)
{
    int reason = outcome->refusal;
    cause_add(&failure->cause, "the broker refused the login: %s",
              reason < MQTT_RC_UNSPECIFIED ? mosquitto_connack_string(reason)
                                           : mosquitto_reason_string(reason));
    size_t last = strlen(failure->cause.text) - 1;
    if (failure->cause.text[last] == '.')
        failure->cause.text[last] = '\0';
    switch (reason) {
    case CONNACK_REFUSED_BAD_USERNAME_PASSWORD:
    case CONNACK_REFUSED_NOT_AUTHORIZED:
    case MQTT_RC_BAD_USERNAME_OR_PASSWORD:
    case MQTT_RC_NOT_AUTHORIZED:
        failure->stage = LOGIN_PASSWORD;
        failure->remedy = password_remedy(outcome, broker);
        break;
    case MQTT_RC_RETAIN_NOT_SUPPORTED:
    case MQTT_RC_QOS_NOT_SUPPORTED:
        failure->remedy = "turn on retained messages and QoS 1 in the broker";
        break;
    case CONNACK_REFUSED_IDENTIFIER_REJECTED:
    case MQTT_RC_CLIENTID_NOT_VALID:
        failure->remedy =
            "the client id is made of `prefix` and `node`; check the broker's rules for ids, or "
            "choose a shorter `node`";
        break;
    default:
        failure->remedy = "see the broker's log";
    }
}

static void explain_unreached(struct login_failure *failure, const struct login_outcome *outcome)
{
    if (outcome->code == MOSQ_ERR_EAI) {
        failure->stage = LOGIN_LOOKUP;
        cause_add(&failure->cause, "name lookup failed: %s", gai_strerror(outcome->error_number));
        failure->remedy = "check `host`, or give the broker's address";
        return;
    }
    failure->stage = LOGIN_TCP;
    int error = outcome->error_number == EINTR ? ETIMEDOUT : outcome->error_number;
    failure->timed_out = error == ETIMEDOUT;
    cause_add(&failure->cause, "%s",
              outcome->code == MOSQ_ERR_ERRNO ? strerror(error)
                                              : mosquitto_strerror(outcome->code));
    failure->remedy = error == ECONNREFUSED
                          ? "start the broker, or check `host` and `port`; a broker as it is "
                            "installed may listen only to its own machine"
                          : "check `host`, the network and any firewall";
}

/* A broker that turns a client away sends an alert and closes. Either may be noticed first. */
static bool is_turned_away(const char *logged)
{
    return strstr(logged, "alert") || strstr(logged, "unexpected eof") ||
           strstr(logged, "Broken pipe") || strstr(logged, "reset by peer");
}

static void explain_tls(struct login_failure *failure, const struct login_outcome *outcome,
                        const struct broker_settings *broker)
{
    const char *logged = outcome->logged.text;
    failure->stage = LOGIN_TLS;
    failure->hung_up = !*logged || is_turned_away(logged);
    cause_add(&failure->cause, "TLS failed (%s)", *logged ? logged : "the broker hung up");
    if (!outcome->reached && strstr(logged, "Unable to load")) {
        failure->stage = LOGIN_FILES;
        failure->remedy = "check that `ca_file`, `cert_file` and `key_file` are PEM files, and "
                          "that the key has no passphrase";
    } else if (strstr(logged, "wrong version number")) {
        failure->remedy = "check that `tls` suits the port";
    } else if (!failure->hung_up) {
        failure->remedy = "check the broker's name, the certificates and the date";
    } else if (broker->cert_file) {
        failure->remedy = "check that the broker trusts `cert_file`, and that `tls` suits the port";
    } else {
        failure->remedy = "if the broker requires a client certificate, set `cert_file` and "
                          "`key_file`; else check that `tls` suits the port";
    }
}

struct login_failure login_failure_from(const struct login_outcome *outcome,
                                        const struct broker_settings *broker)
{
    struct login_failure failure = {.stage = LOGIN_MQTT};
    if (outcome->refusal) {
        explain_refusal(&failure, outcome, broker);
    } else if (outcome->code == MOSQ_ERR_TIMEOUT) {
        failure.timed_out = true;
        failure.stage = broker->tls ? LOGIN_TLS : LOGIN_MQTT;
        cause_add(&failure.cause, "the broker did not answer in %g s",
                  (double)outcome->timeout / SECOND);
        failure.remedy = "check that `port` is an MQTT port, and that the broker is not stuck";
    } else if (broker->tls && (outcome->reached || outcome->code == MOSQ_ERR_TLS)) {
        explain_tls(&failure, outcome, broker);
    } else if (!outcome->reached) {
        explain_unreached(&failure, outcome);
    } else {
        failure.hung_up = true;
        bool is_closed = outcome->code == MOSQ_ERR_CONN_LOST || outcome->code == MOSQ_ERR_ERRNO;
        cause_add(&failure.cause, "%s",
                  is_closed ? "the broker hung up" : "the answer was not MQTT");
        failure.remedy = "check that `port` is an MQTT port, and that `tls` suits the port";
    }
    return failure;
}

void describe_disconnect(struct cause *cause, int reason, const mosquitto_property *properties)
{
    char *words = NULL;
    mosquitto_property_read_string(properties, MQTT_PROP_REASON_STRING, &words, false);
    snprintf(cause->text, sizeof cause->text, "it ended the connection: %s",
             mosquitto_reason_string(reason));
    if (words)
        cause_add(cause, " (%.200s)", words);
    free(words);
}
