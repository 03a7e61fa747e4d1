#include "broker/credentials.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int apply_login(struct mosquitto *client, const struct broker_settings *broker,
                       bool *has_password, struct cause *cause)
{
    if (!broker->username)
        return 0;
    char *password = NULL;
    int result = broker_read_password(broker, &password, cause);
    if (result < 0)
        return result;
    result = mosquitto_username_pw_set(client, broker->username, password);
    *has_password = password;
    if (password)
        explicit_bzero(password, strlen(password));
    free(password);
    return result ? refuse(cause, "cannot use the login: %s", mosquitto_strerror(result)) : 0;
}

/* libmosquitto would only say "invalid arguments". */
static int check_readable(const char *setting, const char *path, struct cause *cause)
{
    if (path && access(path, R_OK) < 0)
        return refuse(cause, "cannot read %s %s: %s", setting, path, strerror(errno));
    return 0;
}

/* An encrypted key must fail, rather than have OpenSSL prompt on a terminal that nobody watches. */
static int no_passphrase(char *buffer, int size, int writing, void *context)
{
    (void)buffer, (void)size, (void)writing, (void)context;
    return 0;
}

static int apply_tls(struct mosquitto *client, const struct broker_settings *broker,
                     struct cause *cause)
{
    if (check_readable("ca_file", broker->ca_file, cause) < 0 ||
        check_readable("cert_file", broker->cert_file, cause) < 0 ||
        check_readable("key_file", broker->key_file, cause) < 0)
        return -EINVAL;
    /* mosquitto_tls_set() takes a client certificate only beside a CA file or folder. */
    const char *ca_folder = broker->ca_file ? NULL : "/etc/ssl/certs";
    int result = mosquitto_tls_set(client, broker->ca_file, ca_folder, broker->cert_file,
                                   broker->key_file, no_passphrase);
    if (!result && !broker->ca_file)
        result = mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    return result ? refuse(cause, "cannot set up TLS: %s", mosquitto_strerror(result)) : 0;
}

int credentials_apply(struct mosquitto *client, const struct broker_settings *broker,
                      bool *has_password, struct cause *cause)
{
    int result = apply_login(client, broker, has_password, cause);
    return result < 0 || !broker->tls ? result : apply_tls(client, broker, cause);
}
