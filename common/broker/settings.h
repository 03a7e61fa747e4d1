/* How to reach the broker, and the names used there: the section [mqtt], and `node`. */
#pragma once

#include <stdint.h>

#include "base/instant.h"
#include "ini/document.h"

#define MQTT_PORT 1883
#define MQTT_TLS_PORT 8883
#define MAX_HOSTS 16
/* Where systemd finds the credential that it passes to the service. Only root can read it. */
#define SERVICE_CREDENTIAL_PATH "/etc/credstore/mqtt-password"

/* A new field also belongs in broker_settings_copy() and broker_settings_same_connection(). */
struct broker_settings {
    char *host; /* as it was written: one, or the members of a cluster between commas */
    char *hosts[MAX_HOSTS];
    unsigned host_count;
    int port;
    char *username, *password; /* or NULL */
    char *password_file;       /* or NULL; see broker_read_password() */
    bool tls;
    char *ca_file, *cert_file, *key_file; /* or NULL */
    int64_t keepalive;
    int qos; /* of the daemon's subscriptions */
    char *prefix;
    int64_t key_max_age;
};

/* `section` may be NULL, which gives the defaults. A fault is recorded in its document. */
void broker_settings_read(struct section *section, struct broker_settings *broker);
void broker_settings_clear(struct broker_settings *broker);
/* A copy that shares nothing with the original. */
struct broker_settings broker_settings_copy(const struct broker_settings *broker);
/* Whether a connection made with one set of settings also serves the other. */
bool broker_settings_same_connection(const struct broker_settings *a,
                                     const struct broker_settings *b);
/* Replaces `host` and `hosts`. Returns NULL, or what is wrong with the list. */
const char *broker_settings_set_hosts(struct broker_settings *broker, const char *list);

/* Both take NULL for a setting that is absent, and return a string for the caller to free. */
char *read_node_name(const struct setting *setting);
char *read_topic_prefix(const struct setting *setting, const char *fallback);

/*
 * Sets `*password`, which the caller frees, from `password`, else `password_file`, else the
 * systemd credential `mqtt-password`; to NULL if there is none. It reads the file anew each time.
 */
int broker_read_password(const struct broker_settings *broker, char **password,
                         struct cause *cause);
/*
 * For a program that reads the service's own configuration outside the service: if that names a
 * user but no password, and SERVICE_CREDENTIAL_PATH is readable, makes it the `password_file`.
 */
void broker_use_service_credential(struct broker_settings *broker);
